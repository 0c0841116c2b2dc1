import { andThen, isPromise, type MaybePromise } from "../base/arguments.js";
import { KIB } from "../base/bytes.js";
import { unknownFormat } from "../base/signatures.js";
import { ZipArchive, type ZipReaderOptions } from "../formats/zip/archive.js";
import type { ZipFields } from "../formats/zip/directory.js";
import { ZipEntry } from "../formats/zip/entry.js";
import type { Store } from "../formats/zip/hold.js";
import type { Feed } from "../stream/feed.js";
import { Reader } from "../stream/reader.js";
import type { DecompressOptions } from "./formats.js";
import { allMethods } from "./zip-methods.js";

/** Another way to have the bodies of a zip's files, which are opened in order. */
export interface ZipBodies {
  open(index: number, entry: ZipFields): Feed;
  close(): Promise<void>;
}

export interface ZipWalkOptions extends ZipReaderOptions, DecompressOptions {
  /** Is asked once the directory has been read. That is how Node brings in threads. */
  openBodies?(archive: ZipArchive, options: ZipWalkOptions): Promise<ZipBodies | undefined>;
}

const BODY_EXPIRED = "an entry's body can be read only until the TarReader moves on or is closed";
const PROGRESS_STEP = 16 * KIB;

/**
 * Goes through a zip by a TarReader's rules: one entry at a time, and the source is finished after the last. Making one
 * checks the options and takes nothing.
 */
export class ZipWalk {
  /** How far into the zip it has come. */
  position = 0;
  readonly workingMemory: number;
  readonly #archive: ZipArchive;
  readonly #options: ZipWalkOptions;
  #bodies: ZipBodies | undefined;
  #input!: Feed;
  #origin = 0;
  #nextIndex = 0;
  #current: ZipFields | undefined;
  #body: Feed | undefined;
  #following: MaybePromise<void> = undefined;
  #isBusy = false;
  #isDone = false;

  constructor(options: ZipWalkOptions, store: Store) {
    this.#options = options;
    this.#archive = new ZipArchive(options, allMethods(options), store);
    this.#archive.reach = (position) => this.#reach(position);
    this.workingMemory = this.#archive.workingMemory;
  }

  /** Takes `input` over, and gives its first entry. */
  start(input: Feed): Promise<ZipEntry | null> {
    this.#input = input;
    this.#origin = input.position;
    this.#archive.attach(input);
    const opening = this.#archive.open((head) => unknownFormat("tar", 0, "a tar archive or a zip", head));
    return this.#wait(
      opening.then(async () => {
        this.#bodies = await this.#options.openBodies?.(this.#archive, this.#options);
        return this.#advance();
      }),
    );
  }

  next(): MaybePromise<ZipEntry | null> {
    if (this.#isBusy)
      return Promise.reject(new TypeError("a TarReader does one read at a time; await the last one first"));
    if (this.#isDone) return null;
    if (this.#body && !this.#body.atEnd) void this.#body.close(BODY_EXPIRED);
    this.#current = this.#body = undefined;
    const entry = andThen(this.#archive.check(), () => this.#advance());
    return isPromise(entry) ? this.#wait(entry) : entry;
  }

  async close(): Promise<void> {
    this.#current = undefined;
    await Promise.all([this.#bodies?.close(), this.#archive.close("the TarReader is closed")]);
  }

  #wait(entry: Promise<ZipEntry | null>): Promise<ZipEntry | null> {
    this.#isBusy = true;
    return entry.finally(() => {
      this.#isBusy = false;
    });
  }

  #advance(): MaybePromise<ZipEntry | null> {
    if (this.#nextIndex === this.#archive.directory.count) return this.#finish();
    return andThen(this.#archive.fields(this.#nextIndex++), (fields) => {
      this.#current = fields;
      this.#reach(fields.offset);
      return new ZipEntry(fields, () => this.#openBody(fields));
    });
  }

  #openBody(fields: ZipFields): Reader {
    const isInTurn = fields === this.#current && fields.type === "file" && !fields.fault;
    const body = (isInTurn && this.#bodies?.open(this.#nextIndex - 1, fields)) || this.#archive.body(fields);
    if (fields === this.#current) this.#body = body;
    else if (fields.type === "file") void body.close(BODY_EXPIRED);
    return new Reader(body);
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
    this.#isDone = true;
    return null;
  }
}
