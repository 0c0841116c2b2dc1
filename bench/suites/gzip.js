import { Readable } from "node:stream";
import * as zlib from "node:zlib";
import { dropping, gzipContenders } from "../contenders.js";
import { CORPUS_NAMES, corpusFile } from "../corpus.js";
import { chunked, giving, race } from "../measure.js";

const ROUNDS = 7;
/** With its default of 16 KiB, zlib's stream mostly waits for the thread pool. */
const chunkSize = 256 * 1024;

export default async function* () {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const [input, tar] = [await corpusFile(`${name}.tgz`), await corpusFile(`${name}.tar`)];
    const contenders = {
      ...gzipContenders(input, tar),
      "zlib.gunzipSync": giving(tar, () => zlib.gunzipSync(input)),
      "zlib.createGunzip": dropping(tar, () => Readable.from(chunked(input)).pipe(zlib.createGunzip({ chunkSize }))),
    };
    rows[name] = await race(tar.length / 1e6, contenders, ROUNDS);
  }
  const ratios = [
    { ours: "gunzip", peers: ["zlib.gunzipSync"] },
    { ours: "gunzip", peers: ["fflate"] },
    { ours: "gunzip with into", peers: ["GzipReader.views()"] },
    { ours: "GzipReader.views()", peers: ["zlib.createGunzip"] },
    { ours: "GzipReader.views()", peers: ["DecompressionStream"] },
  ];
  yield { title: "gzip", unit: "MB/s", rows, ratios };
}
