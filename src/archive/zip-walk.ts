import type { MaybePromise } from "../base/arguments.js";
import { KIB } from "../base/bytes.js";
import { unknownFormat } from "../base/signatures.js";
import type { BodyOpener } from "../formats/archive-entry.js";
import type { Walk } from "../formats/tar/walk.js";
import { ZipArchive, type ZipReaderOptions } from "../formats/zip/archive.js";
import type { ZipFields } from "../formats/zip/directory.js";
import { ZipEntry } from "../formats/zip/entry.js";
import type { Store } from "../formats/zip/hold.js";
import type { Feed } from "../stream/feed.js";
import type { DecompressOptions } from "./formats.js";
import { allMethods } from "./zip-methods.js";

/** Prepares a zip's entries before they are asked for, which they are in order. */
export interface ZipAhead {
  fieldsOf(index: number): ZipFields;
  bodyOf(file: ZipFields): Feed;
  /** See {@link Walk.contentInHand}. */
  contentInHand(file: ZipFields): Uint8Array | undefined;
  close(): MaybePromise<void>;
}

export interface ZipWalkOptions extends ZipReaderOptions, DecompressOptions {
  /** Is asked once the directory has been read. That is how Node brings in batches and threads. */
  openAhead?(archive: ZipArchive, options: ZipWalkOptions): Promise<ZipAhead | undefined>;
}

const PROGRESS_STEP = 64 * KIB;

/** Goes through a zip in its directory's order. Making one checks the options and takes nothing. */
export class ZipWalk implements Walk<ZipFields> {
  readonly format = "zip";
  position = 0;
  readonly workingMemory: number;
  readonly #archive: ZipArchive;
  readonly #options: ZipWalkOptions;
  #ahead: ZipAhead | undefined;
  #input!: Feed;
  #origin = 0;
  #nextIndex = 0;
  #following: MaybePromise<void> = undefined;
  #isOpen = false;

  constructor(options: ZipWalkOptions, store: Store) {
    this.#options = options;
    this.#archive = new ZipArchive(options, allMethods(options), store);
    this.#archive.reach = (position) => this.#reach(position);
    this.workingMemory = this.#archive.workingMemory;
  }

  /** Makes it take `input` over. */
  over(input: Feed): this {
    this.#input = input;
    this.#origin = input.position;
    this.#archive.attach(input);
    return this;
  }

  next(): MaybePromise<ZipFields | null> {
    const turn = this.#isOpen ? this.#archive.check() : this.#open();
    return turn ? turn.then(() => this.#advance()) : this.#advance();
  }

  entryOf(fields: ZipFields, openBody: BodyOpener): ZipEntry {
    this.#reach(fields.offset);
    return new ZipEntry(fields, openBody);
  }

  bodyOf(fields: ZipFields): Feed | undefined {
    if (fields.type !== "file") return undefined;
    return this.#ahead && !fields.fault ? this.#ahead.bodyOf(fields) : this.#archive.body(fields);
  }

  contentInHand(fields: ZipFields): Uint8Array | undefined {
    return fields.fault ? undefined : this.#ahead?.contentInHand(fields);
  }

  async close(why: string): Promise<void> {
    await Promise.all([this.#ahead?.close(), this.#archive.close(why)]);
  }

  async #open(): Promise<void> {
    this.#isOpen = true;
    await this.#archive.open((head) => unknownFormat("tar", 0, "a tar archive or a zip", head));
    this.#ahead = await this.#options.openAhead?.(this.#archive, this.#options);
  }

  #advance(): MaybePromise<ZipFields | null> {
    const { directory } = this.#archive;
    if (this.#nextIndex === directory.count) return this.#finish();
    const index = this.#nextIndex++;
    return this.#archive.withLinkPath(this.#ahead?.fieldsOf(index) ?? directory.fields(index));
  }

  /** Moves the source's own cursor along too. That reads nothing, and lets its position show the progress. */
  #reach(position: number): void {
    this.position = Math.max(this.position, position);
    if (this.#origin + position < this.#input.position + PROGRESS_STEP) return;
    // If the source has stopped, so has the archive, which reports it.
    this.#following ??= this.#input.skipTo(this.#origin + this.position)?.then(this.#endFollowing, this.#endFollowing);
  }

  readonly #endFollowing = () => {
    this.#following = undefined;
  };

  async #finish(): Promise<null> {
    await Promise.all([this.#following, this.#ahead?.close()]);
    await this.#archive.finish();
    this.position = this.#archive.size;
    return null;
  }
}
