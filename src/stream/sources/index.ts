import { asBytes, isBytes, type MaybePromise, typeName } from "../../base/arguments.js";
import { KIB } from "../../base/bytes.js";
import type { ChunkSource } from "../chunk-feed.js";
import { DEFAULT_BUFFER_SIZE, type ReaderOptions } from "../feed.js";
import { type NodeReadable, nodeStreamSource } from "./node-stream.js";

/** Adapts any source but a Reader. */
export function chunkSourceOf(source: unknown, options: ReaderOptions): ChunkSource {
  if (isBytes(source)) return bytesSource(asBytes(source, "source"));
  if (typeof source === "object" && source !== null) {
    if ("getReader" in source) return webStreamSource(source as ReadableStream, options);
    if ("arrayBuffer" in source && "slice" in source) return blobSource(source as Blob, options);
    if ("bodyUsed" in source) return responseSource(source as Response, options);
    if ("readableEnded" in source) return nodeStreamSource(source as NodeReadable, options);
    if (Symbol.asyncIterator in source) {
      return iteratorSource((source as AsyncIterable<unknown>)[Symbol.asyncIterator](), options);
    }
    if (Symbol.iterator in source) return iteratorSource((source as Iterable<unknown>)[Symbol.iterator](), options);
  }
  const hint =
    typeof source === "string" ? "; for a path, use openFile()" : source instanceof Promise ? "; await it first" : "";
  const kinds = "bytes, a Blob, a Response, a stream, an iterable of bytes or a Reader";
  throw new TypeError(`source must be ${kinds}, not ${typeName(source)}${hint}`);
}

function bytesSource(bytes: Uint8Array): ChunkSource {
  const chunks = [bytes];
  return { size: bytes.length, pull: () => chunks.pop() ?? null };
}

function chunkOf({ done, value }: { done?: boolean; value?: unknown }): Uint8Array | null {
  return done ? null : asBytes(value, "each chunk of the source");
}

function iteratorSource(
  iterator: Iterator<unknown> | AsyncIterator<unknown>,
  { leaveOpen }: ReaderOptions,
): ChunkSource {
  return {
    pull() {
      const result = iterator.next();
      return "then" in result ? Promise.resolve(result).then(chunkOf) : chunkOf(result);
    },
    async close(busy) {
      if (leaveOpen) return;
      // An async generator answers `return` only after the `next` that it is stuck in.
      const returned = Promise.resolve(iterator.return?.());
      if (busy) returned.catch(() => {});
      else await returned;
    },
  };
}

// Safari's streams have no async iterator.
function webStreamSource(stream: ReadableStream, { leaveOpen }: ReaderOptions): ChunkSource {
  const reader = stream.getReader();
  return {
    pull: async () => {
      const chunk = chunkOf(await reader.read());
      if (!chunk) reader.releaseLock();
      return chunk;
    },
    close() {
      // Not awaited: one branch of a tee is cancelled only when the other is too.
      if (!leaveOpen) reader.cancel().catch(() => {});
      reader.releaseLock();
    },
  };
}

function responseSource({ body, bodyUsed }: Response, options: ReaderOptions): ChunkSource {
  if (bodyUsed) throw new TypeError("source is a Response whose body has been read");
  return body ? webStreamSource(body, options) : { pull: () => null };
}

function blobSource(blob: Blob, options: ReaderOptions): ChunkSource {
  const readAt = async (start: number, count: number) =>
    new Uint8Array(await blob.slice(start, start + count).arrayBuffer());
  return seekableSource(blob.size, readAt, options);
}

/** After a seek the next one is probably near, so reads start this small and double. */
const READ_SIZE_AFTER_SEEK = 16 * KIB;

/** A source of `size` bytes that can be read at any position. `readAt` may give fewer than `count`; none is the end. */
export function seekableSource(
  size: number,
  readAt: (position: number, count: number) => MaybePromise<Uint8Array>,
  { bufferSize = DEFAULT_BUFFER_SIZE }: ReaderOptions,
): ChunkSource {
  let position = 0;
  let readSize = READ_SIZE_AFTER_SEEK;
  const accept = (chunk: Uint8Array) => {
    position += chunk.length;
    return chunk.length > 0 ? chunk : null;
  };
  return {
    size,
    pull() {
      const count = Math.min(readSize, bufferSize);
      readSize = 2 * count;
      const chunk = readAt(position, count);
      return chunk instanceof Promise ? chunk.then(accept) : accept(chunk);
    },
    seek(count) {
      const skipped = Math.max(Math.min(count, size - position), 0);
      position += skipped;
      if (skipped > readSize) readSize = READ_SIZE_AFTER_SEEK;
      return skipped;
    },
  };
}
