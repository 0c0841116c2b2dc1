// The rows that can run in a page. suites/chromium.js bundles this file, and serves it the corpus.
import { Wtf8Decoder } from "@cto.af/wtf8";
import { gunzipSync } from "fflate";
import * as fzstd from "fzstd";
import { ZSTDDecoder } from "zstddec";
import { decodeWtf8, encodeWtf8, GzipReader, gunzip, untar, unzstd, ZstdReader } from "../dist/index.js";
import { chunked, giving, race, viewing } from "./measure.js";

const load = async (file) => new Uint8Array(await (await fetch(file)).arrayBuffer());
const builtIn = (input) => new Response(new Response(input).body.pipeThrough(new DecompressionStream("gzip"))).bytes();
const table = (title, rows, ...ratios) => ({ title: `${title} in Chromium`, unit: "MB/s", rows, ratios });

globalThis.measureAll = async (names) => {
  const zstddec = new ZSTDDecoder();
  await zstddec.init();
  const [zstd, gzip, text] = [{}, {}, {}];
  for (const name of names) {
    const [tar, zst, tgz] = await Promise.all(["tar", "3.tar.zst", "tgz"].map((ending) => load(`${name}.${ending}`)));
    zstd[`${name} -3`] = await race(tar.length / 1e6, {
      "ZstdReader.views()": viewing(tar, () => new ZstdReader(chunked(zst))),
      unzstd: giving(tar, () => unzstd(zst)),
      zstddec: giving(tar, () => zstddec.decode(zst, tar.length)),
      fzstd: giving(tar, () => fzstd.decompress(zst)),
    });
    gzip[name] = await race(tar.length / 1e6, {
      "GzipReader.views()": viewing(tar, () => new GzipReader(chunked(tgz))),
      gunzip: giving(tar, () => gunzip(tgz)),
      DecompressionStream: giving(tar, () => builtIn(tgz)),
      fflate: giving(tar, () => gunzipSync(tgz)),
    });
  }
  for (const { path, data } of untar(await load("typescript.tar"))) {
    const language = /lib\/(ru|ja|zh-cn)\//.exec(path)?.[1];
    if (!language) continue;
    const string = new TextDecoder().decode(data);
    text[language] = await race(data.length / 1e6, {
      decodeWtf8: giving(string, () => decodeWtf8(data)),
      TextDecoder: giving(string, () => new TextDecoder().decode(data)),
      "@cto.af/wtf8": giving(string, () => new Wtf8Decoder().decode(data)),
      encodeWtf8: giving(data, () => encodeWtf8(string)),
      TextEncoder: giving(data, () => new TextEncoder().encode(string)),
    });
  }
  const against = (peers) => (ours) => ({ ours, peers });
  return [
    table("zstd", zstd, ...["unzstd", "ZstdReader.views()"].map(against(["zstddec"]))),
    table("gzip", gzip, ...["gunzip", "GzipReader.views()"].map(against(["DecompressionStream"]))),
    table("Strings", text, against(["TextDecoder"])("decodeWtf8"), against(["TextEncoder"])("encodeWtf8")),
  ];
};
