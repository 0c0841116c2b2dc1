// The rows that can run in a page. suites/chromium.js bundles this file, and serves it the corpus.
import { Wtf8Decoder } from "@cto.af/wtf8";
import { decodeWtf8, encodeWtf8, untar } from "../dist/index.js";
import { gzipContenders, webStream, zstdContenders } from "./contenders.js";
import { mainRows } from "./main-rows.js";
import { giving, race } from "./measure.js";

const ROUNDS = 7;

async function load(file) {
  const response = await fetch(file);
  return response.ok ? response.bytes() : undefined;
}

const collected = (input) => new Response(webStream(input).pipeThrough(new DecompressionStream("gzip"))).bytes();

/** Each ratio is our contender and its peer. */
function table(title, rows, ...ratios) {
  return { title, unit: "MB/s", rows, ratios: ratios.map(([ours, peer]) => ({ ours, peers: [peer] })) };
}

globalThis.measureAll = async (names) => {
  const [zstd, gzip, text] = [{}, {}, {}];
  for (const name of names) {
    const [tar, zst, tgz] = await Promise.all(["tar", "3.tar.zst", "tgz"].map((ending) => load(`${name}.${ending}`)));
    zstd[`${name} -3`] = await race(tar.length / 1e6, await zstdContenders(zst, tar), ROUNDS);
    const contenders = {
      ...gzipContenders(tgz, tar),
      "DecompressionStream, collected": giving(tar, () => collected(tgz)),
    };
    gzip[name] = await race(tar.length / 1e6, contenders, ROUNDS);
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
  return [
    table(
      "zstd",
      zstd,
      ["unzstd", "zstddec"],
      ["ZstdReader.views()", "zstddec, streamed"],
      ["unzstd with into", "ZstdReader.views()"],
    ),
    table(
      "gzip",
      gzip,
      ["gunzip", "DecompressionStream, collected"],
      ["GzipReader.views()", "DecompressionStream"],
      ["gunzip with into", "GzipReader.views()"],
    ),
    table("Strings", text, ["decodeWtf8", "TextDecoder"], ["encodeWtf8", "TextEncoder"]),
    ...(await mainRows(load)),
  ];
};
