import type { Bytes } from "../../base/arguments.js";
import { Decoder } from "../../codec/decoder.js";
import { decodeAll, type IntoOptions } from "../../codec/one-shot.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { Reader, type Source } from "../../stream/reader.js";
import { AnyXzCodec } from "./codec.js";
import { guessXzSize } from "./guess-size.js";
import type { XzOptions } from "./options.js";

export type { XzOptions } from "./options.js";

/**
 * Decompresses the xz, .lzma or lzip data in `bytes`, and verifies its checks.
 * @throws CodecError if the data is damaged, cut short or over a limit.
 */
export function unxz(bytes: Bytes, options: XzOptions & IntoOptions = {}): Uint8Array<ArrayBuffer> {
  return decodeAll(AnyXzCodec, bytes, options, guessXzSize);
}

/**
 * Decompresses xz, .lzma or lzip as it is read. It needs 4 bytes of look-ahead on its source.
 *
 * @example
 * for await (const line of new XzReader(await fetch("log.xz")).lines()) console.log(line);
 */
export class XzReader extends Reader {
  constructor(source: Source, options: XzOptions & ReaderOptions = {}) {
    super(codecFeed(new AnyXzCodec(options), source, options));
  }
}

/**
 * Decompresses xz, .lzma or lzip that is pushed to it.
 *
 * @example
 * const decoder = new XzDecoder();
 * socket.on("data", (data) => { for (const chunk of decoder.push(data)) handle(chunk); });
 */
export class XzDecoder extends Decoder {
  constructor(options: XzOptions = {}) {
    super(() => new AnyXzCodec(options), options);
  }
}
