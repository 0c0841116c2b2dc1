import { execFileSync } from "node:child_process";
import * as bokuweb from "@bokuweb/zstd-wasm";
import foxglove from "@foxglove/wasm-zstd";
import * as fzstd from "fzstd";
import { ZSTDDecoder } from "zstddec";
import { unzstd, ZstdReader } from "../../dist/zstd.js";
import { CORPUS_NAMES, corpusFile, corpusPath, hasProgram, smallFrames } from "../corpus.js";
import { assertSame, chunked, giving, race, viewing } from "../measure.js";

const zstddec = new ZSTDDecoder();
await Promise.all([foxglove.isLoaded, bokuweb.init(), zstddec.init()]);

const oneShots = {
  unzstd: (input) => unzstd(input),
  "@foxglove/wasm-zstd": (input, size) => foxglove.decompress(input, size),
  "@bokuweb/zstd-wasm": (input) => bokuweb.decompress(input),
  zstddec: (input, size) => zstddec.decode(input, size),
  fzstd: (input) => fzstd.decompress(input),
};
const peers = Object.keys(oneShots).slice(1);
const mapOneShots = (contender) =>
  Object.fromEntries(Object.entries(oneShots).map(([name, decode]) => [name, contender(decode)]));

/** The zstd program's own benchmark, which decodes into one reused buffer and reports its fastest run. */
function nativeRate(path) {
  const report = execFileSync("zstd", ["-b", "-d", "-q", "-i1", path], { encoding: "utf8" });
  return Number([...report.matchAll(/([\d.]+) MB\/s/g)].at(-1)[1]);
}

async function wholeFiles() {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const tar = await corpusFile(`${name}.tar`);
    for (const level of [3, 19]) {
      const file = `${name}.${level}.tar.zst`;
      const input = await corpusFile(file);
      const rates = await race(tar.length / 1e6, {
        "ZstdReader.views()": viewing(tar, () => new ZstdReader(chunked(input))),
        ...mapOneShots((decode) => giving(tar, () => decode(input, tar.length))),
      });
      if (hasProgram("zstd")) rates["native zstd"] = nativeRate(await corpusPath(file));
      rows[`${name} -${level}`] = rates;
    }
  }
  const ratios = [
    { ours: "unzstd", peers, target: 1.15 },
    { ours: "ZstdReader.views()", peers, target: 1.35 },
    { ours: "ZstdReader.views()", peers: ["native zstd"], target: 0.9 },
  ];
  return { title: "zstd", unit: "MB/s", rows, ratios };
}

async function framesOf1KiB() {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const frames = await smallFrames(name);
    const contenders = mapOneShots((decode) => ({
      run() {
        for (const { input, output } of frames) decode(input, output.length);
      },
      verify() {
        for (const { input, output } of frames) assertSame(decode(input, output.length), output);
      },
    }));
    rows[name] = await race(frames.length / 1000, contenders);
  }
  return { title: "1 KiB zstd frames", unit: "1,000 calls/s", rows, ratios: [{ ours: "unzstd", peers, target: 1 }] };
}

export default async function* () {
  yield await wholeFiles();
  yield await framesOf1KiB();
}
