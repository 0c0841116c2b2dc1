import type { LayerOptions } from "../../archive/layers.js";
import type { ZipWalkOptions } from "../../archive/zip-walk.js";
import { ZipBatches } from "../files/zip-batches.js";
import { minSizeFor, type Threads } from "./threads.js";

/** The options that have a file's outermost layer, or a zip's entries, decoded ahead. The code of threads is loaded only for them. */
export function decodingOn(threads: Threads): LayerOptions & ZipWalkOptions {
  const load = () => import("./decoding.js");
  return {
    openOutermost: async (compression, input, options) =>
      (input.size ?? Number.MAX_VALUE) < minSizeFor(threads, compression.name)
        ? undefined
        : (await load()).threadedFeed(threads, compression, input, options),
    async openAhead(archive, options) {
      // What is decoded ahead would not count towards the limit.
      if (options.maxOutputSize !== undefined) return undefined;
      const repays = archive.size >= minSizeFor(threads);
      return (repays && (await load()).threadedEntries(threads, archive, options)) || new ZipBatches(archive);
    },
  };
}
