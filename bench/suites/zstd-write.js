import * as bokuweb from "@bokuweb/zstd-wasm";
import foxglove from "@foxglove/wasm-zstd";
import { zstd } from "../../dist/zstd.js";
import { randomBytes } from "../../test/support/random.js";
import { CORPUS_NAMES, compressZstd, corpusFile } from "../corpus.js";
import { assertSame, race } from "../measure.js";

await Promise.all([foxglove.isLoaded, bokuweb.init()]);

const LEVELS = [1, 3, 9];
/** The peers write no checksum, which spares them a pass over the input and 4 bytes. */
const compressors = {
  zstd: (input, level) => zstd(input, { level }),
  "@foxglove/wasm-zstd": (input, level) => foxglove.compress(input, level),
  "@bokuweb/zstd-wasm": (input, level) => bokuweb.compress(input, level),
};
const peers = Object.keys(compressors).slice(1);
const mapCompressors = (make) =>
  Object.fromEntries(Object.entries(compressors).map(([name, compress]) => [name, make(compress)]));

/** Races the compressors over `inputs`, each of which becomes a frame. */
function raceOver(inputs, level, amount, rounds) {
  const contenders = mapCompressors((compress) => ({
    run() {
      for (const input of inputs) compress(input, level);
    },
    verify() {
      for (const input of inputs) assertSame(foxglove.decompress(compress(input, level), input.length), input);
    },
  }));
  return race(amount, contenders, rounds);
}

export async function speed(level, names = CORPUS_NAMES, rounds = level < 9 ? 9 : 3) {
  const rows = {};
  for (const name of names) {
    const tar = await corpusFile(`${name}.tar`);
    rows[name] = await raceOver([tar], level, tar.length / 1e6, rounds);
  }
  return { title: `Writing zstd, level ${level}`, unit: "MB/s", rows, ratios: [{ ours: "zstd", peers }] };
}

/** As input over output, so that more is better here too. */
export async function size(level) {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const tar = await corpusFile(`${name}.tar`);
    rows[name] = mapCompressors((compress) => tar.length / compress(tar, level).length);
    rows[name]["native zstd"] = tar.length / (await compressZstd(tar, level)).length;
  }
  const ratios = [{ ours: "zstd", peers: [...peers, "native zstd"] }];
  return { title: `The size of zstd, level ${level}`, unit: "times smaller", rows, ratios };
}

export async function smallInputs() {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const tar = await corpusFile(`${name}.tar`);
    const starts = Array.from({ length: 500 }, (_, index) => Math.floor((index * tar.length) / 500));
    const inputs = starts.map((start) => tar.subarray(start, start + 1024));
    rows[name] = await raceOver(inputs, 3, inputs.length / 1000);
  }
  return {
    title: "Writing 1 KiB zstd frames",
    unit: "1,000 calls/s",
    rows,
    ratios: [{ ours: "zstd", peers }],
  };
}

export async function noise() {
  const input = randomBytes(8e6);
  const rows = {};
  for (const level of LEVELS) rows[`level ${level}`] = await raceOver([input], level, input.length / 1e6);
  return { title: "Writing noise as zstd", unit: "MB/s", rows, ratios: [{ ours: "zstd", peers }] };
}

export default async function* () {
  for (const level of LEVELS) yield await speed(level);
  for (const level of LEVELS) yield await size(level);
  yield await smallInputs();
  yield await noise();
}
