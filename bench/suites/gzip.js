import * as zlib from "node:zlib";
import * as fflate from "fflate";
import { GzipReader, gunzip } from "../../dist/gzip.js";
import { CORPUS_NAMES, corpusFile } from "../corpus.js";
import { chunked, giving, race, viewing } from "../measure.js";

export default async function* () {
  const rows = {};
  for (const name of CORPUS_NAMES) {
    const [input, tar] = [await corpusFile(`${name}.tgz`), await corpusFile(`${name}.tar`)];
    rows[name] = await race(tar.length / 1e6, {
      "GzipReader.views()": viewing(tar, () => new GzipReader(chunked(input))),
      gunzip: giving(tar, () => gunzip(input)),
      "zlib.gunzipSync": giving(tar, () => zlib.gunzipSync(input)),
      fflate: giving(tar, () => fflate.gunzipSync(input)),
    });
  }
  const ratios = [
    { ours: "gunzip", peers: ["zlib.gunzipSync"], target: 1.1 },
    { ours: "gunzip", peers: ["fflate"], target: 2.5 },
    { ours: "GzipReader.views()", peers: ["zlib.gunzipSync"], target: 1.4 },
  ];
  yield { title: "gzip", unit: "MB/s", rows, ratios };
}
