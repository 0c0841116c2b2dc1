import { hasMethods, typeName } from "../../base/arguments.js";
import { isNodeWritable, nodeStreamWriter } from "./node-stream.js";
import { type PlainSink, plainWriter } from "./plain.js";
import type { FailureListener, SinkWriter } from "./sink-writer.js";
import { webStreamWriter } from "./web-stream.js";

export type { SinkWriter };

/**
 * Where bytes go: a web or Node stream, or an object with `write`, such as a `FileHandle`. That may be asynchronous. It
 * gives how many bytes it took, as a number or as `{ bytesWritten }`; if it gives neither, it took them all.
 */
export type Sink = WritableStream<Uint8Array<ArrayBuffer>> | PlainSink;

export function sinkWriterOf(sink: Sink, onFailure?: FailureListener): SinkWriter {
  if (hasMethods<WritableStream>(sink, "getWriter")) return webStreamWriter(sink, onFailure);
  if (isNodeWritable(sink)) return nodeStreamWriter(sink, onFailure);
  if (hasMethods<PlainSink>(sink, "write")) return plainWriter(sink);
  throw new TypeError(`sink must be a writable stream or an object with write(), not ${typeName(sink)}`);
}
