export type { Bytes } from "./io/arguments.js";
export type { OutputLimitOptions } from "./io/collector.js";
export type { DecodeResult, Decoder } from "./io/decoder.js";
export { CodecError, type CodecErrorCode, type CodecFormat, type CodecWarning } from "./io/errors.js";
export type { ReaderOptions, Requirements } from "./io/feed.js";
export { type LineOptions, Reader, type Source } from "./io/reader.js";
export type { Sink } from "./io/sink.js";
export { toTransformStream } from "./io/transform-stream.js";
export * from "./zstd/index.js";
