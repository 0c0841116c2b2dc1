// Chooses how decoding is shared out among threads, if at all.
import type { Compression, CompressionName, DecompressOptions } from "../../archive/formats.js";
import type { ZipAhead, ZipWalkOptions } from "../../archive/zip-walk.js";
import type { Codec } from "../../codec/codec.js";
import { peekView } from "../../codec/input.js";
import type { ZipArchive } from "../../formats/zip/archive.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { Feed } from "../../stream/feed.js";
import type { ExtractOptions } from "../extract/extract-options.js";
import { ThreadedBzip2Codec } from "./pieces/bzip2-blocks.js";
import type { Sharing } from "./pieces/pieces.js";
import type { ReadAhead } from "./pieces/read-ahead.js";
import { ThreadedXzCodec } from "./pieces/xz-blocks.js";
import { ThreadedZipEntries } from "./pieces/zip-entries.js";
import { ThreadedZstdCodec } from "./pieces/zstd-frames.js";
import { remoteFeed } from "./remote-stream.js";
import { minSizeFor, type Threads } from "./threads.js";

interface ThreadedCodecClass {
  new (options: DecompressOptions, sharing: Sharing): Codec & { pieces: { source: ReadAhead } };
  suits?(head: Uint8Array, size: number | undefined): boolean;
}

/** The formats that have independent pieces, and how much of a stream tells whether it has any. */
const IN_PIECES: Partial<Record<CompressionName, { Class: ThreadedCodecClass; headSize: number }>> = {
  bzip2: { Class: ThreadedBzip2Codec, headSize: 0 },
  xz: { Class: ThreadedXzCodec, headSize: 24 },
  zstd: { Class: ThreadedZstdCodec, headSize: 4 },
};

/** Threads read past the stream's end, and know nothing of each other's output or of a dictionary. */
function canUseThreads(input: Feed, options: DecompressOptions & { leaveOpen?: boolean }): boolean {
  const { leaveOpen, singleFrame, singleMember, singleStream, dictionary, maxOutputSize } = options;
  return (
    input.exclusive &&
    !(leaveOpen || singleFrame || singleMember || singleStream || dictionary) &&
    maxOutputSize === undefined
  );
}

/** A Feed of the stream in `input`, if threads would decode it sooner. */
export async function threadedFeed(
  threads: Threads,
  compression: Compression,
  input: Feed,
  options: DecompressOptions,
): Promise<Feed | undefined> {
  if (!canUseThreads(input, options)) return undefined;
  const inPieces = IN_PIECES[compression.name];
  await input.fill(inPieces?.headSize ?? 0);
  if (inPieces && inPieces.Class.suits?.(peekView(input, inPieces.headSize), input.size) !== false) {
    const minInputSize = minSizeFor(threads, compression.name);
    const codec = new inPieces.Class(options, { input, count: threads.count, minInputSize });
    return codecFeed(codec, new ChunkFeed(() => codec.pieces.source), {});
  }
  // A pipe of unknown length is most often slower than the decoder.
  const size = input.size ?? (threads.isAsked ? Infinity : 0);
  return threads.overlaps && size >= minSizeFor(threads) ? remoteFeed(compression, input, options) : undefined;
}

/** The entries of a zip, if threads would decode them sooner. They are decoded ahead, so all of them must be wanted. */
export function threadedEntries(
  { count }: Threads,
  archive: ZipArchive,
  options: ZipWalkOptions & ExtractOptions,
): ZipAhead | undefined {
  const { include, exclude, filter, keepExisting, dictionary } = options;
  const isChoosy = include?.length || exclude?.length || filter || keepExisting;
  // On a URL, each run of entries would be a request.
  if (isChoosy || dictionary || archive.file.openCursor) return undefined;
  return new ThreadedZipEntries(archive, options, count);
}
