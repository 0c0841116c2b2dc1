import { asBytes, isBytes, isPromise, typeName } from "../../base/arguments.js";
import type { ReaderOptions } from "../options.js";
import { blobAt } from "./blob.js";
import { bytesAt } from "./bytes.js";
import type { ChunkSource } from "./chunk-source.js";
import { iteratorSource } from "./iterator.js";
import { type NodeReadable, nodeStreamSource } from "./node-stream.js";
import { cursorOn } from "./positional.js";
import { responseSource } from "./response.js";
import { webStreamSource } from "./web-stream.js";

/** Adapts any source but a Reader. */
export function chunkSourceOf(source: unknown, options: ReaderOptions): ChunkSource {
  if (isBytes(source)) return cursorOn(bytesAt(asBytes(source, "source")), options);
  if (typeof source === "object" && source !== null) {
    if ("getReader" in source) return webStreamSource(source as ReadableStream, options);
    if ("arrayBuffer" in source && "slice" in source) return cursorOn(blobAt(source as Blob), options);
    if ("bodyUsed" in source) return responseSource(source as Response, options);
    if ("readableEnded" in source) return nodeStreamSource(source as NodeReadable, options);
    if (Symbol.asyncIterator in source) {
      return iteratorSource((source as AsyncIterable<unknown>)[Symbol.asyncIterator](), options);
    }
    if (Symbol.iterator in source) return iteratorSource((source as Iterable<unknown>)[Symbol.iterator](), options);
  }
  const hint =
    typeof source === "string" ? "; for a path, use openFile()" : isPromise(source) ? "; await it first" : "";
  const kinds = "bytes, a Blob, a Response, a stream, an iterable of bytes or a Reader";
  throw new TypeError(`source must be ${kinds}, not ${typeName(source)}${hint}`);
}
