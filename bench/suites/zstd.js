import { execFileSync } from "node:child_process";
import { Readable } from "node:stream";
import zlib from "node:zlib";
import * as bokuweb from "@bokuweb/zstd-wasm";
import foxglove from "@foxglove/wasm-zstd";
import * as fzstd from "fzstd";
import { ZSTDDecoder } from "zstddec";
import { unzstd } from "../../dist/zstd.js";
import { dropping, zstdContenders } from "../contenders.js";
import { CORPUS_NAMES, corpusFile, corpusPath, hasProgram, smallFrames } from "../corpus.js";
import { assertSame, chunked, giving, race } from "../measure.js";

const ROUNDS = 7;
const NATIVE = "native zstd (into a reused buffer)";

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

/** From Node 22.15 on. */
function builtIns(input, tar) {
  if (!zlib.zstdDecompressSync) return {};
  const stream = () => zlib.createZstdDecompress({ chunkSize: 256 * 1024 });
  return {
    "zlib.zstdDecompressSync": giving(tar, () => zlib.zstdDecompressSync(input)),
    "zlib.createZstdDecompress": dropping(tar, () => Readable.from(chunked(input)).pipe(stream())),
  };
}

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
      const contenders = { ...(await zstdContenders(input, tar)), ...builtIns(input, tar) };
      for (const peer of peers) contenders[peer] ??= giving(tar, () => oneShots[peer](input, tar.length));
      const rates = await race(tar.length / 1e6, contenders, ROUNDS);
      if (hasProgram("zstd")) rates[NATIVE] = nativeRate(await corpusPath(file));
      rows[`${name} -${level}`] = rates;
    }
  }
  const ratios = [
    { ours: "unzstd", peers },
    { ours: "unzstd", peers: ["zlib.zstdDecompressSync"] },
    { ours: "unzstd with into", peers: [NATIVE] },
    { ours: "ZstdReader.views()", peers: ["zstddec, streamed"] },
    { ours: "ZstdReader.views()", peers: ["zlib.createZstdDecompress"] },
    { ours: "ZstdReader.views()", peers: [NATIVE] },
  ];
  return { title: "zstd", unit: "MB/s", rows, ratios };
}

async function framesOf1KiB() {
  const into = new Uint8Array(1024);
  const decoders = Object.entries({ "unzstd with into": (input) => unzstd(input, { into }), ...oneShots });
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const frames = await smallFrames(name);
    const contender = (decode) => ({
      run() {
        for (const { input, output } of frames) decode(input, output.length);
      },
      verify() {
        for (const { input, output } of frames) assertSame(decode(input, output.length), output);
      },
    });
    rows[name] = await race(
      frames.length / 1000,
      Object.fromEntries(decoders.map(([who, decode]) => [who, contender(decode)])),
    );
  }
  const ratios = [
    { ours: "unzstd", peers },
    { ours: "unzstd with into", peers: ["@foxglove/wasm-zstd"] },
  ];
  return { title: "1 KiB zstd frames", unit: "1,000 calls/s", rows, ratios };
}

export default async function* () {
  yield await wholeFiles();
  yield await framesOf1KiB();
}
