import { peekView } from "../codec/input.js";
import type { TarOptions } from "../formats/tar/parser.js";
import { TarReader } from "../formats/tar/reader.js";
import { codecFeed } from "../stream/codec-feed.js";
import type { Feed } from "../stream/feed.js";
import { DEFAULT_BUFFER_SIZE, type ReaderOptions } from "../stream/options.js";
import type { Source } from "../stream/reader.js";
import { type DecompressOptions, DetectingCodec } from "./codec.js";
import { detectCompression } from "./detect.js";

/** The options of {@link openArchive}. */
export interface ArchiveOptions extends TarOptions, DecompressOptions, ReaderOptions {}

/**
 * The entries of a tar archive that is compressed with zstd, with gzip, or not at all. Iterating to the end also
 * verifies the compressed stream's last checksum.
 *
 * @example
 * for await (const entry of openArchive(await fetch("site.tar.zst"))) console.log(entry.path);
 */
export function openArchive(source: Source, options: ArchiveOptions = {}): TarReader {
  return openArchiveOn(source, options);
}

export function openArchiveOn(source: Source | Feed, options: ArchiveOptions): TarReader {
  const codec = new DetectingCodec(options);
  const { maxOutputSize } = options;
  return new TarReader(source, options, {
    lookAhead: codec.lookAhead,
    workingMemory: codec.workingMemory + 2 * DEFAULT_BUFFER_SIZE,
    // A plain archive is read straight from the source, so that skipping a body can seek, unless it must be counted.
    unwrap: (feed) =>
      detectCompression(peekView(feed)) || maxOutputSize !== undefined
        ? codecFeed(codec, feed, { maxOutputSize })
        : feed,
  });
}
