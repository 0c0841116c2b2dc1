/// <reference lib="esnext.disposable" preserve="true" />
import { BLOCK_SIZE } from "../../abi/tar.js";
import { isPromise, type MaybePromise } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import type { Feed } from "../../stream/feed.js";
import { iterate } from "../../stream/iterate.js";
import type { ReaderOptions, Requirements } from "../../stream/options.js";
import { Reader, type Source } from "../../stream/reader.js";
import type { EntryFields } from "../archive-entry.js";
import type { TarEntry } from "./entry.js";
import type { TarOptions } from "./parser.js";
import { TarWalk, type Walk } from "./walk.js";

/** Finds out what a source holds, when its first entry is asked for. */
export interface Opener {
  readonly workingMemory: number;
  /** The walk through `tar.source`, which is `tar` or another that takes the source over. */
  chooseWalk(tar: TarWalk): Promise<Walk>;
}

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
  #walk: Walk;
  /** It is there until the first entry is asked for. */
  #open: (() => Promise<EntryFields | null>) | undefined;
  #current: EntryFields | undefined;
  #body: Feed | undefined;
  #isBusy = false;
  #isDone = false;

  constructor(source: Source, options?: TarOptions & ReaderOptions);
  /** @internal */
  constructor(source: Source | Feed, options: TarOptions & ReaderOptions, opener?: Opener);
  constructor(source: Source | Feed, options: TarOptions & ReaderOptions = {}, opener?: Opener) {
    const tar = new TarWalk(source, options, opener !== undefined);
    this.#walk = tar;
    this.#open = opener && (() => this.#startWith(opener, tar));
    const workingMemory = tar.workingMemory + (opener?.workingMemory ?? 0);
    this.requirements = { minReadSize: 1, minSourceBuffer: BLOCK_SIZE, workingMemory };
  }

  /** How many bytes of the uncompressed archive have been consumed. */
  get position(): number {
    return this.#walk.position;
  }

  /**
   * What the archive has turned out to be, once its first entry has been asked for.
   * @internal
   */
  get format(): Walk["format"] {
    return this.#walk.format;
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

  /**
   * See {@link Walk.contentInHand}. There is none once the body has been opened.
   * @internal
   */
  contentInHand(): Uint8Array | undefined {
    return this.#current && !this.#body ? this.#walk.contentInHand(this.#current) : undefined;
  }

  /** Frees this reader's memory and closes its source, unless it was made with `leaveOpen`. */
  close(): Promise<void> {
    // Not `close`, since the user may still be looking at a view of it.
    void this.#body?.shut(BODY_EXPIRED);
    this.#current = this.#body = undefined;
    return this.#walk.close("the TarReader is closed");
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #advance(): MaybePromise<TarEntry | null> {
    if (this.#isBusy)
      return Promise.reject(new TypeError("a TarReader does one read at a time; await the last one first"));
    if (this.#isDone) return null;
    this.#leaveEntry();
    const next = this.#open ? this.#open() : this.#walk.next();
    return isPromise(next) ? this.#waitFor(next) : this.#enter(next);
  }

  async #startWith(opener: Opener, tar: TarWalk): Promise<EntryFields | null> {
    this.#open = undefined;
    try {
      this.#walk = await opener.chooseWalk(tar);
    } catch (error) {
      return tar.source.fail(error);
    }
    return this.#walk.next();
  }

  async #waitFor(next: Promise<EntryFields | null>): Promise<TarEntry | null> {
    this.#isBusy = true;
    try {
      return this.#enter(await next);
    } finally {
      this.#isBusy = false;
    }
  }

  #enter(fields: EntryFields | null): TarEntry | null {
    this.#isDone = fields === null;
    this.#current = fields ?? undefined;
    return fields && this.#walk.entryOf(fields, this.#openBody);
  }

  #leaveEntry(): void {
    // A body that has ended holds nothing else, and closing it would cost more than reading a small one.
    if (this.#body?.atEnd) this.#body.letGo();
    else void this.#body?.close(BODY_EXPIRED);
    this.#current = this.#body = undefined;
  }

  readonly #openBody = (fields: EntryFields): Reader => {
    const body = this.#walk.bodyOf(fields);
    if (!body) return Reader.from(NO_BYTES);
    if (fields === this.#current) this.#body = body;
    else void body.close(BODY_EXPIRED);
    return new Reader(body);
  };
}
