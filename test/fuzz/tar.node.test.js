import { TarReader } from "millrace/tar";
import { join, joinAll } from "../support/bytes.js";
import * as T from "../support/tar-builder.js";
import { mutateTar, pick } from "./mutate.js";
import { fuzz } from "./run.js";
import { TAR_MEMORY, TAR_SEEDS } from "./tar-cases.js";

/** Reads an archive, and emits what `describe` says of each entry and the start of its content. */
const reading = (describe) => async (chunks, emit) => {
  for await (const entry of new TarReader(chunks)) {
    emit(join(describe(entry), entry.rawPath));
    emit(await entry.body.take(Math.min(entry.size, 4096)));
  }
};

/** The ways in which writers spell a number in a field of some size. */
const NUMBER_FORMS = [
  T.octal,
  T.base256,
  (value, size) => value.toString(8).padStart(size, "0"),
  (value, size) => `${value.toString(8).padStart(size - 2)} \0`,
  (value) => value.toString(8),
];

/** A file in any dialect, and what it must be read as. */
function validFile(random) {
  // Few enough high bytes that a signed checksum stays positive.
  const word = (length) => join(Array.from({ length }, () => 0x30 + random(0x58)));
  const number = (value, size) => pick(random, NUMBER_FORMS)(value, size);
  const [name, folder, content] = [1 + random(100), 1 + random(155), random(1100)].map(word);
  const uid = random(2 ** 18);
  const path = join(folder, "/", name);
  const fields = {
    size: number(content.length, 12),
    uid: number(uid, 8),
    type: pick(random, "0\u00007"),
    signed: !random(4),
  };
  const [headers, expected] = pick(random, [
    () => [[T.header(name, { ...fields, magic: "" })], name],
    () => [[T.header(name, { ...fields, prefix: folder })], path],
    () => [[T.longName(path), T.header(name, { ...fields, magic: T.GNU_MAGIC })], path],
    () => [[T.pax({ path, uid, size: content.length, comment: word(random(600)) }), T.header(name)], path],
    () => [[T.pax({ comment: word(random(600)) }, "g"), T.header(name, fields)], name],
  ])();
  return { bytes: join(...headers, T.padded(content)), output: join(String(uid), expected, content) };
}

function validCase(random) {
  const files = Array.from({ length: 1 + random(2) }, () => validFile(random));
  return {
    input: T.archive(...files.map(({ bytes }) => bytes)),
    decode: reading(({ uid }) => String(uid)),
    reference: () => joinAll(files.map(({ output }) => output)),
  };
}

const damagedCase = (random) => ({
  input: mutateTar(random, pick(random, TAR_SEEDS)),
  decode: reading((entry) => JSON.stringify([entry, entry.pax])),
});

fuzz("tar", { ...TAR_MEMORY, next: (random) => (random(10) ? damagedCase(random) : validCase(random)) });
