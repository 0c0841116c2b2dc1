// The xz program is the reference for all three formats, in both directions. One run of it judges a batch of files.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { XzDecoder } from "millrace/xz";
import { INPUT } from "../../src/abi/xz.ts";
import { xzKernel } from "../../src/formats/xz/kernel.ts";
import { fuzz, pushing } from "./run.js";
import { lzipFile, lzmaFile, xzFile } from "./xz-cases.js";

const BATCH_SIZE = 500;

/** The output for each input, or `undefined` if xz refuses it. */
function askXz(format, inputs) {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "millrace-fuzz-"));
  const names = inputs.map((_, index) => `${index}.in`);
  for (const [index, name] of names.entries()) writeFileSync(join(folder, name), inputs[index]);
  const flags = ["-d", "-T1", `--format=${format}`, "--suffix=.in", "--memlimit=2100MiB"];
  const { error, stderr } = spawnSync("xz", [...flags, ...names], { cwd: folder, encoding: "utf8" });
  if (error) throw error;
  const refused = new Set(stderr.match(/\d+\.in/g));
  const outputs = names.map((name, index) => (refused.has(name) ? undefined : readFileSync(join(folder, `${index}`))));
  rmSync(folder, { recursive: true });
  return outputs;
}

/** `mayAcceptMore(input, blocks)` says whether the input may be valid even though xz refuses it. */
function target(format, makeFile, mayAcceptMore) {
  const toCase = (input, expected) => ({
    input,
    decode(chunks, emit) {
      const blocks = [];
      pushing(() => new XzDecoder({ format, maxWindowSize: 2 ** 31, onBlock: (block) => blocks.push(block) }))(
        chunks,
        emit,
      );
      if (!expected && !mayAcceptMore(input, blocks)) throw new Error("xz refuses it, but here it is accepted");
    },
    reference: () => expected,
  });
  let cases = [];
  return {
    kernel: xzKernel,
    inputs: [[INPUT, INPUT + 4096]],
    next(random) {
      if (cases.length === 0) {
        const inputs = Array.from({ length: BATCH_SIZE }, () => makeFile(random));
        cases = askXz(format, inputs).map((expected, index) => toCase(inputs[index], expected));
      }
      return cases.pop();
    },
  };
}

const RISC_V = 11;
const hasRiscV = (_, blocks) => blocks.some(({ filters }) => filters.some(({ id }) => id === RISC_V));

/** xz takes neither an odd dictionary size, nor lc + lp over 4, nor zeros after the end. */
function isUnusualLzma(input) {
  const isUsualHeader =
    Buffer.from(input).readUInt32LE(1) === 4096 && (input[0] % 9) + (Math.floor(input[0] / 9) % 5) <= 4;
  return !isUsualHeader || input.at(-1) === 0;
}

fuzz("xz", target("xz", xzFile, hasRiscV));
fuzz("lzma", target("lzma", lzmaFile, isUnusualLzma));
fuzz(
  "lzip",
  target("lzip", lzipFile, () => false),
);
