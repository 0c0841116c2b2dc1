import type { Bytes } from "../../base/arguments.js";
import { Decoder } from "../../codec/decoder.js";
import { decodeAll, type IntoOptions } from "../../codec/one-shot.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { Reader, type Source } from "../../stream/reader.js";
import { ChunkedCodec, type ChunkedOptions } from "./chunked-codec.js";
import type { HttpHeaders } from "./headers.js";

/**
 * The data of the chunked body that `bytes` begin with.
 * @throws CodecError `CORRUPT` if the framing is wrong; `TRUNCATED` if it ends before the final CRLF.
 */
export function dechunk(bytes: Bytes, options: ChunkedOptions & IntoOptions = {}): Uint8Array<ArrayBuffer> {
  return decodeAll(ChunkedCodec, bytes, options);
}

/** Reads a chunked body to its final CRLF, and no further. Long chunks pass through as views of the source's. */
export class ChunkedReader extends Reader {
  readonly #codec: ChunkedCodec;

  constructor(source: Source, options: ChunkedOptions & ReaderOptions = {}) {
    const codec = new ChunkedCodec(options);
    super(codecFeed(codec, source, options));
    this.#codec = codec;
  }

  /** The trailer fields, once the body has ended. */
  get trailers(): HttpHeaders | undefined {
    return this.#codec.trailers;
  }
}

/** Decodes a chunked body that is pushed to it. Once it is `done`, `position` says where the next message begins. */
export class ChunkedDecoder extends Decoder {
  readonly #current: { codec?: ChunkedCodec };

  constructor(options: ChunkedOptions = {}) {
    const current: { codec?: ChunkedCodec } = {};
    super(() => {
      current.codec = new ChunkedCodec(options);
      return current.codec;
    }, options);
    this.#current = current;
  }

  /** The trailer fields, once the body has ended. */
  get trailers(): HttpHeaders | undefined {
    return this.#current.codec?.trailers;
  }
}
