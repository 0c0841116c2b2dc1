import type { LayerOptions } from "../../archive/layers.js";

/** How many threads an operation may use. */
export interface Threads {
  readonly count: number;
  /** Whether the user chose the count. If not, workers start only for input that is sure to repay them. */
  readonly isAsked: boolean;
  /** Whether the calling thread has work of its own, such as writing, so that even one stream is worth a worker. */
  readonly overlaps: boolean;
}

export const MAX_THREADS = 256;

/** The options that have a file's outermost layer decoded on threads. Their code is loaded only if it is needed. */
export function decodingOn(threads: Threads): LayerOptions {
  if (threads.count === 1) return {};
  return { openOutermost: async (...layer) => (await import("./decoding.js")).threadedFeed(threads, ...layer) };
}
