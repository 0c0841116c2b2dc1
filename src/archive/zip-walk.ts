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
import { SmallEntries } from "./zip-small-entries.js";

/** Another way to have the bodies of a zip's files, which are opened in order. */
export interface ZipBodies {
  open(index: number, entry: ZipFields): Feed;
  contentInHand(index: number): Uint8Array | undefined;
  close(): Promise<void>;
}

export interface ZipWalkOptions extends ZipReaderOptions, DecompressOptions {
  /** Is asked once the directory has been read. That is how Node brings in threads. */
  openBodies?(archive: ZipArchive, options: ZipWalkOptions): Promise<ZipBodies | undefined>;
}

const PROGRESS_STEP = 16 * KIB;

/** Goes through a zip in its directory's order. Making one checks the options and takes nothing. */
export class ZipWalk implements Walk<ZipFields> {
  position = 0;
  readonly workingMemory: number;
  readonly #archive: ZipArchive;
  readonly #options: ZipWalkOptions;
  readonly #smallEntries: SmallEntries;
  #bodies: ZipBodies | undefined;
  #input!: Feed;
  #origin = 0;
  #nextIndex = 0;
  #following: MaybePromise<void> = undefined;
  #isOpen = false;

  constructor(options: ZipWalkOptions, store: Store) {
    this.#options = options;
    this.#archive = new ZipArchive(options, allMethods(options), store);
    this.#smallEntries = new SmallEntries(this.#archive);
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
    return this.#bodies && !fields.fault ? this.#bodies.open(fields.index, fields) : this.#archive.body(fields);
  }

  contentInHand(fields: ZipFields): Uint8Array | undefined {
    // An entry that is then read as a body after all would count twice towards the limit.
    if (fields.fault || this.#options.maxOutputSize !== undefined) return undefined;
    return this.#bodies ? this.#bodies.contentInHand(fields.index) : this.#smallEntries.contentOf(fields);
  }

  async close(why: string): Promise<void> {
    this.#smallEntries.close();
    await Promise.all([this.#bodies?.close(), this.#archive.close(why)]);
  }

  async #open(): Promise<void> {
    this.#isOpen = true;
    await this.#archive.open((head) => unknownFormat("tar", 0, "a tar archive or a zip", head));
    this.#bodies = await this.#options.openBodies?.(this.#archive, this.#options);
  }

  #advance(): MaybePromise<ZipFields | null> {
    const archive = this.#archive;
    return this.#nextIndex < archive.directory.count ? archive.fields(this.#nextIndex++) : this.#finish();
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
    await Promise.all([this.#following, this.#bodies?.close()]);
    await this.#archive.finish();
    this.position = this.#archive.size;
    return null;
  }
}
