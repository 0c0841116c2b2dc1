import { asBytes, type MaybePromise } from "../../base/arguments.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";
import type { ReaderOptions } from "../options.js";
import type { ChunkSource } from "./chunk-source.js";

/** The parts of a Node stream that are used, so that this file need not import Node's. */
export interface NodeReadable {
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  readonly errored: unknown;
  readonly method?: unknown;
  socket?: unknown;
  read(): unknown;
  unshift(chunk: Uint8Array): void;
  destroy(): unknown;
  on(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
}

const EVENTS = ["readable", "end", "close"];

/** How long, and through how many bytes, a stream is given to reach its end once nothing more is wanted of it. */
const LINGER_MS = 100;
const LINGER_SIZE = 64 * KIB;

/** Reads a stream directly. Its async iterator, left in the middle of a read, would swallow a chunk. */
export function nodeStreamSource(stream: NodeReadable, { leaveOpen }: ReaderOptions): ChunkSource {
  let wake: (() => void) | undefined;
  let failure: unknown;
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
  // At once, since Node throws away the output of a child process that nobody is listening to.
  for (const event of EVENTS) stream.on(event, onEvent);
  stream.on("error", onError);

  function pull(): MaybePromise<Uint8Array | null> {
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
  }

  // Destroyed just before its end, a stream fails the pipeline that it is in.
  async function linger(): Promise<void> {
    let left = LINGER_SIZE;
    const timer = setTimeout(() => {
      left = 0;
      onEvent();
    }, LINGER_MS);
    try {
      while (left > 0) {
        const chunk = await pull();
        left -= chunk?.length ?? left;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  function close(_busy: boolean, unread: Uint8Array[]): void {
    stopListening();
    onEvent();
    if (!leaveOpen) {
      // A server's request would take its socket with it, and the answer is still to be sent. Node does the same.
      if (typeof stream.method === "string" && "httpVersion" in stream) stream.socket = null;
      stream.destroy();
    } else if (!stream.readableEnded) {
      for (const piece of unread.reverse()) if (piece.length > 0) stream.unshift(piece.slice());
    }
  }

  return { pull, close, linger: leaveOpen ? undefined : linger };
}
