import type { MaybePromise } from "../base/arguments.js";
import type { TarEntry } from "../formats/tar/entry.js";
import type { TarOptions } from "../formats/tar/parser.js";
import { TarReader } from "../formats/tar/reader.js";
import { type HoldOptions, memoryStore, type Store } from "../formats/zip/hold.js";
import { codecFeed } from "../stream/codec-feed.js";
import type { Feed } from "../stream/feed.js";
import { iterate } from "../stream/iterate.js";
import type { ReaderOptions } from "../stream/options.js";
import type { Source } from "../stream/reader.js";
import { isZip, mayBeZip } from "./detect-zip.js";
import { DetectingCodec, workingMemoryOfAny } from "./detecting-codec.js";
import type { DecompressOptions } from "./formats.js";
import { openLayers, workingMemoryOfLayers } from "./layers.js";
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
  return new ArchiveReader(source, options, store);
}

/** A TarReader that hands its source to a {@link ZipWalk} if that turns out to hold a zip. */
class ArchiveReader extends TarReader {
  readonly #zip: ZipWalk;
  #format: "tar" | "zip" | undefined;
  /** Gives the first `next` another answer than the TarReader's. */
  #divert: ((entry: Promise<TarEntry | null>) => void) | undefined;

  constructor(source: Source | Feed, options: ArchiveOptions, store: Store) {
    const zip = new ZipWalk(options, store);
    const workingMemory = workingMemoryOfLayers(options) + workingMemoryOfAny(options) + zip.workingMemory;
    super(source, options, { workingMemory, unwrap: (feed) => this.#unwrap(feed, options) });
    this.#zip = zip;
  }

  override get position(): number {
    return this.#format === "zip" ? this.#zip.position : super.position;
  }

  override next(): Promise<TarEntry | null> {
    if (this.#format === "tar") return super.next();
    if (this.#format === "zip") return Promise.resolve(this.#zip.next());
    return new Promise((resolve, reject) => {
      this.#divert ??= resolve;
      super.next().then(resolve, reject);
    });
  }

  override [Symbol.asyncIterator](): AsyncIterableIterator<TarEntry> {
    const tar = super[Symbol.asyncIterator]();
    const other = iterate(
      (): MaybePromise<TarEntry | null> => (this.#format === "zip" ? this.#zip.next() : this.next()),
      () => this.close(),
    );
    return { ...other, next: () => (this.#format === "tar" ? tar : other).next() };
  }

  override async close(): Promise<void> {
    await Promise.all([this.#format === "zip" && this.#zip.close(), super.close()]);
  }

  async #unwrap(feed: Feed, options: ArchiveOptions): Promise<Feed> {
    const inner = (await openLayers(feed, () => options)).at(-1)?.output;
    if (await (inner ? isZip(inner) : mayBeZip(feed))) {
      this.#format = "zip";
      this.#divert?.(this.#zip.start(inner ?? feed));
      // The TarReader's own walk stays where it is.
      return new Promise(() => {});
    }
    this.#format = "tar";
    // A plain archive is read straight from the source, so that skipping a body can seek, unless it must be counted.
    const { maxOutputSize } = options;
    return inner ?? (maxOutputSize === undefined ? feed : codecFeed(new DetectingCodec({}), feed, { maxOutputSize }));
  }
}
