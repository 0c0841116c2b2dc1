import type { TarOptions } from "../formats/tar/parser.js";
import { TarReader } from "../formats/tar/reader.js";
import { codecFeed } from "../stream/codec-feed.js";
import type { Feed } from "../stream/feed.js";
import type { ReaderOptions } from "../stream/options.js";
import type { Source } from "../stream/reader.js";
import { DetectingCodec } from "./detecting-codec.js";
import type { DecompressOptions } from "./formats.js";
import { openLayers, workingMemoryOfLayers } from "./layers.js";

/** The options of {@link openArchive}. */
export interface ArchiveOptions extends TarOptions, DecompressOptions, ReaderOptions {}

/**
 * The entries of a tar archive, under up to three layers of any compression that `detectFormat` knows. Iterating to the
 * end also verifies each layer's last checksum.
 *
 * @example
 * for await (const entry of openArchive(await fetch("site.tar.zst"))) console.log(entry.path);
 */
export function openArchive(source: Source, options: ArchiveOptions = {}): TarReader {
  return openArchiveOn(source, options);
}

export function openArchiveOn(source: Source | Feed, options: ArchiveOptions): TarReader {
  const { maxOutputSize } = options;
  return new TarReader(source, options, {
    workingMemory: workingMemoryOfLayers(options),
    async unwrap(feed) {
      const inner = (await openLayers(feed, () => options)).at(-1)?.output;
      // A plain archive is read straight from the source, so that skipping a body can seek, unless it must be counted.
      return inner ?? (maxOutputSize === undefined ? feed : codecFeed(new DetectingCodec({}), feed, { maxOutputSize }));
    },
  });
}
