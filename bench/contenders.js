// What the suites share with the page that Chromium runs. Like races like: a stream whose output is dropped races such
// streams, and a whole result races whole results.
import * as fflate from "fflate";
import * as fzstd from "fzstd";
import { ZSTDDecoder } from "zstddec";
import { ZSTDDecoder as ZSTDStreamDecoder } from "zstddec/stream";
import { GzipReader, gunzip, unzstd, ZstdReader } from "../dist/index.js";
import { chunked, giving, viewing } from "./measure.js";

/** A contender that drops the chunks of the iterable that `open` makes, which together are `expected`. */
export const dropping = (expected, open) => viewing(expected, () => ({ views: open }));

/** `bytes` as a web stream of the chunks that our Readers get. */
export function webStream(bytes) {
  const chunks = chunked(bytes);
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}

export async function zstdContenders(input, output) {
  const [zstddec, zstddecStream] = [new ZSTDDecoder(), new ZSTDStreamDecoder()];
  await Promise.all([zstddec.init(), zstddecStream.init()]);
  const chunks = [];
  for await (const chunk of chunked(input)) chunks.push(chunk);
  const into = new Uint8Array(output.length);
  return {
    "ZstdReader.views()": viewing(output, () => new ZstdReader(chunked(input))),
    "zstddec, streamed": dropping(output, () => zstddecStream.decodeStreaming(chunks)),
    "unzstd with into": giving(output, () => unzstd(input, { into })),
    unzstd: giving(output, () => unzstd(input)),
    zstddec: giving(output, () => zstddec.decode(input, output.length)),
    fzstd: giving(output, () => fzstd.decompress(input)),
  };
}

export function gzipContenders(input, output) {
  const into = new Uint8Array(output.length);
  return {
    "GzipReader.views()": viewing(output, () => new GzipReader(chunked(input))),
    DecompressionStream: dropping(output, () => webStream(input).pipeThrough(new DecompressionStream("gzip"))),
    "gunzip with into": giving(output, () => gunzip(input, { into })),
    gunzip: giving(output, () => gunzip(input)),
    fflate: giving(output, () => fflate.gunzipSync(input)),
  };
}
