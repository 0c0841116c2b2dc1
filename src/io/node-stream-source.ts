import { asBytes, NO_BYTES } from "./arguments.js";
import type { ChunkSource } from "./chunk-feed.js";
import type { ReaderOptions } from "./feed.js";

/** The parts of a Node stream that are used, so that this file need not import Node's. */
export interface NodeReadable {
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  readonly errored: unknown;
  read(): unknown;
  unshift(chunk: Uint8Array): void;
  destroy(): unknown;
  on(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
}

const EVENTS = ["readable", "end", "close"];

/** Reads a stream directly. Its async iterator, left in the middle of a read, would swallow a chunk. */
export function nodeStreamSource(stream: NodeReadable, { leaveOpen }: ReaderOptions): ChunkSource {
  let wake: (() => void) | undefined;
  let failure: unknown;
  let isListening = false;
  const onEvent = () => wake?.();
  const onError = (error?: unknown) => {
    failure ??= error;
    onEvent();
  };
  const stopListening = () => {
    for (const event of EVENTS) stream.off(event, onEvent);
    // A stream that is ours may still fail as it closes, and an error that nobody hears ends the process.
    if (leaveOpen) stream.off("error", onError);
  };
  stream.on("error", onError);

  return {
    pull() {
      if (!isListening) for (const event of EVENTS) stream.on(event, onEvent);
      isListening = true;
      const chunk = stream.destroyed ? null : stream.read();
      if (chunk !== null) return asBytes(chunk, "each chunk of the source");
      if (stream.readableEnded) {
        stopListening();
        return null;
      }
      if (failure || stream.destroyed) throw failure ?? stream.errored ?? new Error("the source closed before its end");
      return new Promise((resolve) => {
        wake = () => resolve(NO_BYTES);
      });
    },
    close(_busy, unread) {
      stopListening();
      if (!leaveOpen) stream.destroy();
      else if (!stream.readableEnded)
        for (const piece of unread.reverse()) if (piece.length > 0) stream.unshift(piece.slice());
    },
  };
}
