import type { TarOptions } from "../formats/tar/parser.js";
import { TarReader } from "../formats/tar/reader.js";
import { type HoldOptions, memoryStore } from "../formats/zip/hold.js";
import type { Feed } from "../stream/feed.js";
import type { ReaderOptions } from "../stream/options.js";
import type { Source } from "../stream/reader.js";
import { holdsZip } from "./detect-zip.js";
import { workingMemoryOfAny } from "./detecting-codec.js";
import type { DecompressOptions } from "./formats.js";
import { openLayers, plainFeed, workingMemoryOfLayers } from "./layers.js";
import { ZipWalk } from "./zip-walk.js";

/** The options of {@link openArchive}. */
export interface ArchiveOptions extends TarOptions, DecompressOptions, HoldOptions, ReaderOptions {}

/**
 * The entries of a tar or zip archive, under up to three layers of any compression that `detectFormat` knows. Iterating
 * to the end also verifies each layer's last checksum. A zip's own checksums are verified as its bodies are read.
 *
 * @example
 * for await (const entry of openArchive(await fetch("site.tar.zst"))) console.log(entry.path);
 */
export function openArchive(source: Source, options: ArchiveOptions = {}): TarReader {
  return openArchiveOn(source, options);
}

/** `store` is where a zip is held if the source cannot seek. */
export function openArchiveOn(source: Source | Feed, options: ArchiveOptions, store = memoryStore()): TarReader {
  const zip = new ZipWalk(options, store);
  return new TarReader(source, options, {
    workingMemory: workingMemoryOfLayers(options) + workingMemoryOfAny(options) + zip.workingMemory,
    async chooseWalk(tar) {
      const { source } = tar;
      const layers = await openLayers(source, () => options);
      const inner = layers.at(-1)?.output;
      if (await holdsZip(source, layers)) return zip.over(inner ?? source);
      // A plain archive is read straight from the source, so that skipping a body can seek, unless it must be counted.
      return tar.over(inner ?? (options.maxOutputSize === undefined ? source : plainFeed(source, options)));
    },
  });
}
