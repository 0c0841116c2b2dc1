import type { Bytes } from "../../base/arguments.js";
import { Decoder } from "../../codec/decoder.js";
import { decodeAll, type IntoOptions } from "../../codec/one-shot.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { Reader, type Source } from "../../stream/reader.js";
import { Bzip2Codec, type Bzip2Options } from "./codec.js";

export type { Bzip2Options } from "./codec.js";

/**
 * Decompresses all the bzip2 streams in `bytes`, and verifies their CRCs.
 * @throws CodecError if the data is damaged, cut short or over a limit.
 */
export function bunzip2(bytes: Bytes, options: Bzip2Options & IntoOptions = {}): Uint8Array<ArrayBuffer> {
  return decodeAll(Bzip2Codec, bytes, options);
}

/**
 * Decompresses bzip2 as it is read. It needs 4 bytes of look-ahead on its source.
 *
 * @example
 * for await (const line of new Bzip2Reader(await fetch("dump.xml.bz2")).lines()) console.log(line);
 */
export class Bzip2Reader extends Reader {
  constructor(source: Source, options: Bzip2Options & ReaderOptions = {}) {
    super(codecFeed(new Bzip2Codec(options), source, options));
  }
}

/**
 * Decompresses bzip2 that is pushed to it.
 *
 * @example
 * const decoder = new Bzip2Decoder();
 * socket.on("data", (data) => { for (const chunk of decoder.push(data)) handle(chunk); });
 */
export class Bzip2Decoder extends Decoder {
  constructor(options: Bzip2Options = {}) {
    super(() => new Bzip2Codec(options), options);
  }
}
