import type { LayerOptions } from "../../archive/layers.js";
import type { ZipWalkOptions } from "../../archive/zip-walk.js";
import { MIN_ASKED_SIZE, MIN_SLOW_SIZE } from "./thresholds.js";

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
  const mayRepay = (size = Infinity) => size >= (threads.isAsked ? MIN_ASKED_SIZE : MIN_SLOW_SIZE) && threads.count > 1;
  const load = () => import("./decoding.js");
  return {
    openOutermost: async (compression, input, options) =>
      mayRepay(input.size) ? (await load()).threadedFeed(threads, compression, input, options) : undefined,
    openBodies: async (archive, options) =>
      mayRepay(archive.size) ? (await load()).threadedBodies(threads, archive, options) : undefined,
  };
}
