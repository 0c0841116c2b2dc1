import { MAX_INPUT_SIZE } from "../../abi/text.js";
import type { Bytes } from "../../base/arguments.js";
import { Decoder } from "../../codec/decoder.js";
import { decodeAll, type IntoOptions } from "../../codec/one-shot.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { Reader, type Source } from "../../stream/reader.js";
import { TranscodeCodec, type TranscodeOptions } from "./codec.js";
import { transcodedLength } from "./measure.js";

export type { ErrorModeOptions, TranscodeOptions } from "./codec.js";
export { splitWindowsCommandLine } from "./command-line.js";
export { concatWtf8 } from "./concat.js";
export type { Encoding } from "./encodings.js";
export { countCodePoints, isWellFormed, transcodedLength } from "./measure.js";
export { codePoints, decodeWtf8, encodeWtf8 } from "./strings.js";

/**
 * Converts text between UTF-8, WTF-8, UTF-16LE and UTF-16BE, or to those from a legacy code page. UTF-16 to WTF-8
 * and back loses nothing.
 * @throws CodecError for invalid input, or a lone surrogate bound for UTF-8, unless `errors` is `"replace"`.
 * @example
 * const utf8 = transcode(await readFile("export.csv"), { from: "auto", to: "utf-8", bom: "strip" });
 */
export function transcode(bytes: Bytes, options: TranscodeOptions & IntoOptions = {}): Uint8Array<ArrayBuffer> {
  // For what takes more than one step, measuring first is cheaper than joining the pieces.
  const guessSize = (input: Uint8Array) =>
    input.length > MAX_INPUT_SIZE ? transcodedLength(input, { ...options, onWarning: undefined }) : 0;
  return decodeAll(TranscodeCodec, bytes, options, guessSize);
}

/** Does what {@link transcode} does, as the source is read. It needs 6 bytes of look-ahead on its source. */
export class TranscodeReader extends Reader {
  constructor(source: Source, options: TranscodeOptions & ReaderOptions = {}) {
    super(codecFeed(new TranscodeCodec(options), source, options));
  }
}

/** Does what {@link transcode} does to text that is pushed to it. A character may be split between chunks. */
export class TranscodeDecoder extends Decoder {
  constructor(options: TranscodeOptions = {}) {
    super(() => new TranscodeCodec(options), options);
  }
}
