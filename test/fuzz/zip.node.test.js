// Damaged archives, through `unzip` when whole and through `ZipReader` when split; and valid ones of random shape,
// whose content is known and must be accepted.
import { inflateRawSync } from "node:zlib";
import { unzip, ZipReader } from "millrace/zip";
import { INPUT } from "../../src/abi/inflate.ts";
import { inflateKernel } from "../../src/formats/gzip/kernel.ts";
import { join, joinAll, utf8 } from "../support/bytes.js";
import { mixedBytes, proseBytes, randomBytes } from "../support/random.js";
import { loadVector } from "../support/vectors.js";
import { bits, directory, field, file, stored, symlink, u32, u64, zip } from "../zip/builder.js";
import { mutateBytes, pick } from "./mutate.js";
import { fuzz } from "./run.js";

/** `unzip` adds the sizes up beforehand and a reader as it goes, so a limit would make their errors differ. */
const OPTIONS = { maxOutputSize: Infinity };
const TOKENS = [
  [0],
  [1],
  [9],
  [0xff, 0xff],
  u32(0),
  u32(0xffffffff),
  "PK\x01\x02",
  "PK\x03\x04",
  "PK\x05\x06",
  "PK\x06\x07",
];

const sample = (make, name, content, more) => ({ ...make(name, content, more), content: join(content) });
const SAMPLES = [
  sample(file, "prose", proseBytes(400)),
  sample(file, "é/mixed", mixedBytes(3000), { flags: 0x800, extra: field(0x5455, [1], u32(1e9)) }),
  sample(stored, "noise", randomBytes(40), { extra: field(0x000a, u32(0), field(1, u64(2 ** 57), u64(0), u64(0))) }),
  sample(stored, "inner.zip", zip([stored("a", "b")]), { extra: field(0x7875, [1, 2, 5, 0, 1, 7]) }),
  sample(file, "empty", "", { comment: "PK\x05\x06" }),
  // "a", and Deflate64's long length symbol for 1,027 more.
  sample(file, "long", "a".repeat(1028), {
    method: 9,
    data: bits("1 10 10010001 11000101 0000000000100000 00000 0000000"),
  }),
  { ...symlink("link", "prose"), content: utf8("") },
  { ...directory("d/"), content: utf8("") },
];
const VECTORS = await Promise.all(
  ["info-zip-64", "info-zip-pipe", "7-zip"].map((name) => loadVector(`zip/${name}.zip`)),
);

const describe = (name, data) => join(name, [0], data);

/** All or nothing, as `unzip` is. */
async function decode(chunks, emit) {
  const pieces = [];
  if (Array.isArray(chunks)) {
    for (const { path, data } of unzip(chunks[0], OPTIONS)) pieces.push(describe(path, data));
  } else {
    const reader = new ZipReader(chunks, OPTIONS);
    for await (const { path, body } of reader) pieces.push(describe(path, await body.bytes()));
    await reader.close();
  }
  emit(joinAll(pieces));
}

function validArchive(random) {
  const zip64 = random(3) === 0;
  const entries = Array.from({ length: random(4) }, () => {
    const entry = pick(random, SAMPLES);
    return { ...entry, zip64: zip64 && random(2) === 0, flags: entry.flags | (random(2) * 8) };
  });
  const prefix = randomBytes(random(2) * random(99), random(99));
  const archive = zip(entries, {
    zip64,
    start: random(2) * prefix.length,
    comment: proseBytes(random(2) * random(40)),
  });
  const input = join(prefix, archive, entries.length > 0 ? proseBytes(random(2) * random(40)) : []);
  return { input, reference: () => joinAll(entries.map(({ name, content }) => describe(name, content))) };
}

/** Damaged deflate data under the size and CRC of whatever zlib makes of it, or the same as Deflate64. */
function damagedData(random) {
  const { data, content, method } = pick(random, [SAMPLES[0], SAMPLES[1], SAMPLES[5]]);
  const damaged = mutateBytes(random, data);
  try {
    if (method === 9 || random(2)) throw new Error("no reference");
    const output = inflateRawSync(damaged);
    return { input: zip([file("a", output, { data: damaged })]), reference: () => describe("a", output) };
  } catch {
    return { input: zip([file("a", content, { method: 9, data: damaged })]) };
  }
}

/** Building an archive costs more than reading it, so each is damaged many times. */
const recent = [];

function next(random) {
  const kind = random(16);
  if (kind === 0 || recent.length === 0) {
    const valid = validArchive(random);
    recent[Math.min(random(64), recent.length)] = valid.input;
    return { decode, ...valid };
  }
  if (kind < 4) return { decode, ...damagedData(random) };
  const original = pick(random, kind === 4 ? VECTORS : recent);
  // The mutator favours the start, and a zip's tables are at its end.
  const split = random(2) * Math.max(original.length - 22 - random(200), 0);
  return { decode, input: join(original.subarray(0, split), mutateBytes(random, original.subarray(split), TOKENS)) };
}

fuzz("zip", { kernel: inflateKernel, inputs: [[INPUT - 1024, INPUT + 4096]], next });
