import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import Foxglove from "@foxglove/wasm-bz2";
import unbzip2 from "unbzip2-stream";
import { Bzip2Reader, bunzip2 } from "../../dist/bzip2.js";
import { CACHE, CORPUS_NAMES, corpusFile, hasProgram } from "../corpus.js";
import { assertSame, chunked, giving, race, viewing } from "../measure.js";

const foxglove = await Foxglove.init();
/** One call takes up to a second. */
const ROUNDS = 3;

const compress = (input) => execFileSync("bzip2", ["-9"], { input, maxBuffer: 2 ** 30 });

/** A program that checks the file, and fails if it is wrong. */
function testing(program, ...args) {
  const run = () => execFileSync(program, args);
  return { run, verify: run };
}

/** It takes seconds, so it runs once, and its chunks are compared afterwards. */
async function unbzip2Rate(input, tar) {
  const chunks = [];
  const start = performance.now();
  await new Promise((resolve, reject) => {
    const output = Readable.from(chunked(input)).pipe(unbzip2());
    output
      .on("data", (chunk) => chunks.push(chunk))
      .on("end", resolve)
      .on("error", reject);
  });
  const rate = tar.length / 1000 / (performance.now() - start);
  assertSame(Buffer.concat(chunks), tar);
  return rate;
}

/** The rates on one package of the corpus. */
export async function wholeFile(name) {
  const tar = await corpusFile(`${name}.tar`);
  const path = join(CACHE, `${name}.9.tar.bz2`);
  if (!existsSync(path)) writeFileSync(path, compress(tar));
  const input = readFileSync(path);
  const contenders = {
    "Bzip2Reader.views()": viewing(tar, () => new Bzip2Reader(chunked(input))),
    "bzip2 -t": testing("bzip2", "-t", path),
    ...(hasProgram("lbzip2") && { "lbzip2 -t, 1 thread": testing("lbzip2", "-t", "-n1", path) }),
    bunzip2: giving(tar, () => bunzip2(input)),
    "@foxglove/wasm-bz2": giving(tar, () => foxglove.decompress(input, tar.length)),
  };
  return { ...(await race(tar.length / 1e6, contenders, ROUNDS)), "unbzip2-stream": await unbzip2Rate(input, tar) };
}

async function wholeFiles() {
  const rows = {};
  for (const name of CORPUS_NAMES) rows[name] = await wholeFile(name);
  const ratios = [
    { ours: "Bzip2Reader.views()", peers: ["bzip2 -t"] },
    { ours: "Bzip2Reader.views()", peers: ["lbzip2 -t, 1 thread"] },
    { ours: "bunzip2", peers: ["@foxglove/wasm-bz2", "unbzip2-stream"] },
  ];
  return { title: "bzip2 -9", unit: "MB/s", rows, ratios };
}

/** 100 pieces of 1 KiB from all over each package, each as a stream of its own. */
export async function streamsOf1KiB() {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const tar = await corpusFile(`${name}.tar`);
    const outputs = Array.from({ length: 100 }, (_, at) => tar.subarray((at * tar.length) / 100).subarray(0, 1024));
    const inputs = outputs.map(compress);
    const decoding = (decode) => ({
      run: () => inputs.map(decode),
      verify: () => assertSame(Buffer.concat(inputs.map(decode)), Buffer.concat(outputs)),
    });
    rows[name] = await race(inputs.length / 1000, {
      bunzip2: decoding((input) => bunzip2(input)),
      "@foxglove/wasm-bz2": decoding((input) => foxglove.decompress(input, 1024)),
    });
  }
  const ratios = [{ ours: "bunzip2", peers: ["@foxglove/wasm-bz2"] }];
  return { title: "1 KiB bzip2 streams", unit: "1,000 calls/s", rows, ratios };
}

export default async function* () {
  // Only the program can make the inputs.
  if (!hasProgram("bzip2")) return;
  yield await wholeFiles();
  yield await streamsOf1KiB();
}
