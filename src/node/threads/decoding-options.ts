import type { LayerOptions } from "../../archive/layers.js";
import type { ZipWalkOptions } from "../../archive/zip-walk.js";
import { minSizeFor, type Threads } from "./threads.js";

/** The options that have a file's outermost layer, or a zip's entries, decoded on threads. That code is loaded only then. */
export function decodingOn(threads: Threads): LayerOptions & ZipWalkOptions {
  const load = () => import("./decoding.js");
  return {
    openOutermost: async (compression, input, options) =>
      (input.size ?? Number.MAX_VALUE) < minSizeFor(threads, compression.name)
        ? undefined
        : (await load()).threadedFeed(threads, compression, input, options),
    openBodies: async (archive, options) =>
      archive.size < minSizeFor(threads) ? undefined : (await load()).threadedBodies(threads, archive, options),
  };
}
