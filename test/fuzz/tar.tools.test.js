// Damaged archives, beside GNU tar and bsdtar. Each lets faults pass that the other finds, so the reference is what
// both read without a complaint, and alike. Starting them is slow, so this takes a sample.
import { spawnSync } from "node:child_process";
import { TarReader } from "millrace/tar";
import { chunksOf, join, textOf } from "../support/bytes.js";
import { GNU_MAGIC } from "../support/tar-builder.js";
import { mutateTar, pick } from "./mutate.js";
import { fuzz, RUNS } from "./run.js";
import { TAR_MEMORY, TAR_SEEDS } from "./tar-cases.js";

const MAX_CONTENT = 2 ** 18;

function outputOf(program, flags, input) {
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8" };
  const { status, stdout, stderr, error } = spawnSync(program, [flags, "-"], { input, env, maxBuffer: MAX_CONTENT });
  if (status !== 0 || stderr.length > 0) throw error ?? new Error(String(stderr));
  return stdout;
}

function agreed(flags, input) {
  const [bsd, gnu] = ["bsdtar", "tar"].map((program) => outputOf(program, flags, input));
  if (!gnu.equals(bsd)) throw new Error("they disagree");
  return gnu;
}

/** Names as both list them: what is not printable is escaped, so that is left out of the comparison. */
const listed = (text) => text.replace(/(\\([0-7]{3}|.)|[^\n -~])+/g, "?");

/** Without GNU's magic both give a sparse file's stored bytes as its content, which is wrong. */
const isOddSparse = (block) => block[156] === 0x53 && textOf(block.subarray(257, 265)) !== GNU_MAGIC;

async function decode(chunks, emit) {
  let names = "";
  let room = MAX_CONTENT + 1;
  for await (const entry of new TarReader(chunks)) {
    names += `${entry.path.replace(/[\\\n]/g, "\0")}\n`;
    const content = await entry.body.take(Math.min(entry.size, room));
    room -= content.length;
    emit(content);
  }
  emit(join(listed(names)));
}

fuzz("tar, beside GNU tar and bsdtar,", {
  ...TAR_MEMORY,
  runs: Math.ceil(Math.min(RUNS / 10, 5000)),
  next(random) {
    const input = mutateTar(random, pick(random, TAR_SEEDS));
    if ([...chunksOf(input, 512)].some(isOddSparse)) return { input, decode };
    return { input, decode, reference: () => join(agreed("-xOf", input), listed(String(agreed("-tf", input)))) };
  },
});
