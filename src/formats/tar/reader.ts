/// <reference lib="esnext.disposable" preserve="true" />
import { BLOCK_SIZE, HEAP_START } from "../../abi/tar.js";
import type { MaybePromise } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import type { Feed } from "../../stream/feed.js";
import { iterate } from "../../stream/iterate.js";
import type { ReaderOptions, Requirements } from "../../stream/options.js";
import { newFeedOn, Reader, type Source } from "../../stream/reader.js";
import { SliceFeed } from "../../stream/slice-feed.js";
import { type EntryFields, TarEntry } from "./entry.js";
import { type TarOptions, TarParser } from "./parser.js";
import { sparseSource } from "./sparse-body.js";

/** Takes off whatever compression an archive turns out to have. */
export interface Unwrapper {
  readonly workingMemory: number;
  /** A Feed of the tar inside `feed`, or `feed` itself. */
  unwrap(feed: Feed): Promise<Feed>;
}

/** At once it may hold global records, an entry's own, two long names and a sparse map, each parsed and in copies. */
const METADATA_COPIES = 16;

const BODY_EXPIRED = "an entry's body can be read only until the TarReader moves on or is closed";

/**
 * The entries of a tar archive, as it is read. It needs 512 bytes of look-ahead on its source. Errors are sticky, and
 * it closes its source as a {@link Reader} does.
 *
 * @example
 * for await (const entry of new TarReader(source)) {
 *   if (entry.path.endsWith(".json")) console.log(await entry.body.text());
 * }
 */
export class TarReader implements AsyncIterable<TarEntry> {
  /** What this reader and the chain behind it need. */
  readonly requirements: Requirements;
  readonly #parser: TarParser;
  readonly #source: Feed;
  /** The source, or the decoder over it. */
  #feed: Feed;
  #unwrapper: Unwrapper | undefined;
  #current: EntryFields | undefined;
  #body: Feed | undefined;
  #isBusy = false;
  #isDone = false;

  constructor(source: Source, options?: TarOptions & ReaderOptions);
  /** @internal */
  constructor(source: Source | Feed, options: TarOptions & ReaderOptions, unwrapper?: Unwrapper);
  constructor(source: Source | Feed, options: TarOptions & ReaderOptions = {}, unwrapper?: Unwrapper) {
    // Reading on to the end makes a decoder verify its checksum and a file close. On a socket it could wait for ever, so
    // only `openArchive`, which is given a whole file, does that for any source that is its own.
    const readsPadding = () =>
      this.#isUnwrapped ||
      (!options.leaveOpen &&
        (input.decoded || input.size !== undefined || (unwrapper !== undefined && input.exclusive)));
    this.#parser = new TarParser(options, { isGuess: unwrapper !== undefined, readsPadding });
    const input = newFeedOn(source, { ...options, format: "tar", lookAhead: BLOCK_SIZE });
    this.#source = this.#feed = input;
    this.#unwrapper = unwrapper;
    const ownMemory = HEAP_START + METADATA_COPIES * this.#parser.maxMetadataSize + (unwrapper?.workingMemory ?? 0);
    const workingMemory = ownMemory + input.requirements.workingMemory;
    this.requirements = { minReadSize: 1, minSourceBuffer: BLOCK_SIZE, workingMemory };
  }

  /** How many bytes of the uncompressed archive have been consumed. */
  get position(): number {
    return this.#feed.position;
  }

  /** The next entry, or `null` after the last. What is unread of the current one is skipped. */
  async next(): Promise<TarEntry | null> {
    return this.#advance();
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<TarEntry> {
    return iterate(
      () => this.#advance(),
      () => this.close(),
    );
  }

  /** Frees this reader's memory and closes its source, unless it was made with `leaveOpen`. */
  close(): Promise<void> {
    // Not `close`, since the user may still be looking at a view of it.
    void this.#body?.shut(BODY_EXPIRED);
    this.#current = this.#body = undefined;
    return this.#feed.close("the TarReader is closed");
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  get #isUnwrapped(): boolean {
    return this.#feed !== this.#source;
  }

  #advance(): MaybePromise<TarEntry | null> {
    if (this.#isBusy)
      return Promise.reject(new TypeError("a TarReader does one read at a time; await the last one first"));
    if (this.#isDone) return null;
    this.#leaveEntry();
    try {
      const pending = this.#feed.fill(0);
      const step = pending || this.#unwrapper ? "needs-input" : this.#parser.step(this.#feed);
      return typeof step === "string" ? this.#wait(step, pending) : this.#enter(step);
    } catch (error) {
      return this.#feed.fail(error);
    }
  }

  /** The slow path, for when the bytes in hand were not enough. */
  async #wait(first: "needs-input" | "done", turn: MaybePromise<void>): Promise<TarEntry | null> {
    this.#isBusy = true;
    try {
      if (turn) await turn;
      if (this.#unwrapper) await this.#unwrap(this.#unwrapper);
      const feed = this.#feed;
      const parser = this.#parser;
      for (let step = first === "done" ? first : parser.step(feed); step !== "done"; step = parser.step(feed)) {
        if (step !== "needs-input") return this.#enter(step);
        const pending = feed.position < parser.resumeAt ? feed.skipTo(parser.resumeAt) : feed.fill(feed.available + 1);
        if (pending) await pending;
      }
      await this.#finish();
      return null;
    } catch (error) {
      return await this.#feed.fail(error);
    } finally {
      this.#isBusy = false;
    }
  }

  async #unwrap(unwrapper: Unwrapper): Promise<void> {
    this.#feed = await unwrapper.unwrap(this.#feed);
    this.#unwrapper = undefined;
  }

  /** A Reader that the caller holds keeps what follows the archive; any other source is of no more use. */
  async #finish(): Promise<void> {
    const source = this.#source;
    if (this.#isUnwrapped || (source.exclusive && source.decoded)) await this.#feed.skipTo(Infinity);
    await source.finish();
    this.#isDone = true;
  }

  #enter(fields: EntryFields): TarEntry {
    this.#current = fields;
    this.#feed.letGo();
    return new TarEntry(fields, this.#openBody);
  }

  #leaveEntry(): void {
    void this.#body?.close(BODY_EXPIRED);
    this.#current = this.#body = undefined;
  }

  readonly #openBody = (fields: EntryFields): Reader => {
    const { size, dataSize, sparseMap, path } = fields;
    if (size === 0) return Reader.from(NO_BYTES);
    const data = new SliceFeed(this.#feed, dataSize, { format: "tar", leaveOpen: true, place: `"${path.text}"` });
    const body = sparseMap ? new ChunkFeed(() => sparseSource(data, sparseMap, size), { format: "tar" }) : data;
    if (fields === this.#current) this.#body = body;
    else void body.close(BODY_EXPIRED);
    return new Reader(body);
  };
}
