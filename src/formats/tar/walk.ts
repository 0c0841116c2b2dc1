import { BLOCK_SIZE, HEAP_START } from "../../abi/tar.js";
import type { MaybePromise } from "../../base/arguments.js";
import { peekView } from "../../codec/input.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import type { Feed } from "../../stream/feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { newFeedOn, type Source } from "../../stream/reader.js";
import { SliceFeed } from "../../stream/slice-feed.js";
import { ArchiveEntry, type BodyOpener, type EntryFields } from "../archive-entry.js";
import { type TarOptions, TarParser } from "./parser.js";
import { sparseSource } from "./sparse-body.js";

/**
 * A way through an archive's entries, which a `TarReader` drives. It is asked for one entry at a time, with the last
 * one's body closed, and never again after `null`. Once it has failed or been closed, `next` rejects.
 */
export interface Walk<Fields extends EntryFields = EntryFields> {
  readonly format: "tar" | "zip";
  /** How far into the uncompressed archive it has come. */
  readonly position: number;
  /** Before it gives `null`, it finishes its source. */
  next(): MaybePromise<Fields | null>;
  entryOf(fields: Fields, openBody: BodyOpener): ArchiveEntry;
  /** It must read nothing yet, since the entry may have been passed. There is none if there is nothing to read. */
  bodyOf(fields: Fields): Feed | undefined;
  /** All of the current entry's content, verified, if that takes no waiting. It is borrowed, and the body stays unread. */
  contentInHand(fields: Fields): Uint8Array | undefined;
  close(why: string): Promise<void>;
}

/** At once it may hold global records, an entry's own, two long names and a sparse map, each parsed and in copies. */
const METADATA_COPIES = 16;

export class TarWalk implements Walk {
  readonly format = "tar";
  readonly source: Feed;
  /** That of the chain behind it too. */
  readonly workingMemory: number;
  readonly #parser: TarParser;
  /** The source, or the decoder over it. */
  #feed: Feed;

  /** It `isGuess` if the source is a whole file, which may be anything. */
  constructor(source: Source | Feed, options: TarOptions & ReaderOptions, isGuess: boolean) {
    // Reading on to the end makes a decoder verify its checksum and a file close. On a socket it could wait for ever, so
    // only `openArchive`, which is given a whole file, does that for any source that is its own.
    const readsPadding = () =>
      this.#isUnwrapped ||
      (!options.leaveOpen && (input.decoded || input.size !== undefined || (isGuess && input.exclusive)));
    this.#parser = new TarParser(options, { isGuess, readsPadding });
    const input = newFeedOn(source, { ...options, format: "tar", lookAhead: BLOCK_SIZE });
    this.source = this.#feed = input;
    this.workingMemory = HEAP_START + METADATA_COPIES * this.#parser.maxMetadataSize + input.requirements.workingMemory;
  }

  get position(): number {
    return this.#feed.position;
  }

  /** Makes it read `feed`, which is the source or a decoder over that. */
  over(feed: Feed): this {
    this.#feed = feed;
    return this;
  }

  next(): MaybePromise<EntryFields | null> {
    try {
      const turn = this.#feed.fill(0);
      const step = turn ? "needs-input" : this.#parser.step(this.#feed);
      return typeof step === "string" ? this.#wait(step, turn) : step;
    } catch (error) {
      return this.#feed.fail(error);
    }
  }

  entryOf(fields: EntryFields, openBody: BodyOpener): ArchiveEntry {
    this.#feed.letGo();
    return new ArchiveEntry(fields, openBody);
  }

  bodyOf({ size, dataSize, sparseMap, path }: EntryFields): Feed | undefined {
    if (size === 0) return undefined;
    const data = new SliceFeed(this.#feed, dataSize, { format: "tar", leaveOpen: true, place: `"${path.text}"` });
    return sparseMap ? new ChunkFeed(() => sparseSource(this.#feed, data, sparseMap, size), { format: "tar" }) : data;
  }

  contentInHand({ size, sparseMap }: EntryFields): Uint8Array | undefined {
    return sparseMap || this.#feed.available < size ? undefined : peekView(this.#feed, size);
  }

  close(why: string): Promise<void> {
    return this.#feed.close(why);
  }

  get #isUnwrapped(): boolean {
    return this.#feed !== this.source;
  }

  /** The slow path, for when the bytes in hand were not enough. */
  async #wait(first: "needs-input" | "done", turn: MaybePromise<void>): Promise<EntryFields | null> {
    const feed = this.#feed;
    const parser = this.#parser;
    try {
      if (turn) await turn;
      for (let step = first === "done" ? first : parser.step(feed); step !== "done"; step = parser.step(feed)) {
        if (step !== "needs-input") return step;
        const pending = feed.position < parser.resumeAt ? feed.skipTo(parser.resumeAt) : feed.fill(feed.available + 1);
        if (pending) await pending;
      }
      await this.#finish();
      return null;
    } catch (error) {
      return feed.fail(error);
    }
  }

  /** A Reader that the caller holds keeps what follows the archive; any other source is of no more use. */
  async #finish(): Promise<void> {
    const { source } = this;
    if (this.#isUnwrapped || (source.exclusive && source.decoded)) await this.#feed.skipTo(Infinity);
    await source.finish();
  }
}
