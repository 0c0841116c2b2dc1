import type { LayerOptions } from "../../archive/layers.js";
import type { ZipWalkOptions } from "../../archive/zip-walk.js";
import { MIN_ASKED_SIZE } from "./budget.js";

/** How many threads an operation may use. */
export interface Threads {
  readonly count: number;
  /** Whether the user chose the count. If not, workers start only for input that is sure to repay them. */
  readonly isAsked: boolean;
  /** Whether the calling thread has work of its own, such as writing, so that even one stream is worth a worker. */
  readonly overlaps: boolean;
}

export const MAX_THREADS = 256;

/** The options that have a file's outermost layer, or a zip's entries, decoded on threads. That code is loaded only then. */
export function decodingOn(threads: Threads): LayerOptions & ZipWalkOptions {
  if (threads.count === 1) return {};
  return {
    openOutermost: async (compression, input, options) =>
      (input.size ?? Infinity) < MIN_ASKED_SIZE
        ? undefined
        : (await import("./decoding.js")).threadedFeed(threads, compression, input, options),
    openBodies: async (...zip) => (await import("./decoding.js")).threadedBodies(threads, ...zip),
  };
}
