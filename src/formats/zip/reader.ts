/// <reference lib="esnext.disposable" preserve="true" />
import { andThen, type MaybePromise, typeName } from "../../base/arguments.js";
import { iterate } from "../../stream/iterate.js";
import type { Requirements } from "../../stream/options.js";
import { newFeedOn, Reader, type Source } from "../../stream/reader.js";
import type { ArchiveEntry } from "../archive-entry.js";
import { INFLATER_MEMORY } from "../gzip/inflater.js";
import { ZipArchive, type ZipReaderOptions } from "./archive.js";
import { ZipEntry } from "./entry.js";
import { memoryStore } from "./hold.js";
import { basicMethods } from "./methods.js";

const SIGNATURE_SIZE = 4;

/**
 * The entries of a zip archive, in its directory's order or by name. Their bodies can be read in any order and at the
 * same time, until it is closed, and an error in one concerns that one alone.
 *
 * @example
 * await using zip = new ZipReader(file);
 * const manifest = await (await zip.get("META-INF/MANIFEST.MF"))?.body.text();
 */
export class ZipReader implements AsyncIterable<ArchiveEntry> {
  /** What this reader and the chain behind it need, with one body being read. */
  readonly requirements: Requirements;
  readonly #archive: ZipArchive;
  #opening: Promise<void> | undefined;
  #isOpen = false;
  #nextIndex = 0;
  #indexes: Map<string, number> | undefined;

  constructor(source: Source, options: ZipReaderOptions = {}) {
    this.#archive = new ZipArchive(options, basicMethods, memoryStore());
    const input = newFeedOn(source, { ...options, format: "zip", lookAhead: SIGNATURE_SIZE });
    this.#archive.attach(input);
    const workingMemory = this.#archive.workingMemory + INFLATER_MEMORY + input.requirements.workingMemory;
    this.requirements = { minReadSize: 1, minSourceBuffer: SIGNATURE_SIZE, workingMemory };
  }

  /** The next entry, or `null` after the last. The reader stays open then, for the bodies. */
  async next(): Promise<ArchiveEntry | null> {
    return this.#advance();
  }

  /**
   * The entry with that `path`, or `null`. A directory's last slash may be left out. Of several it gives the last, as
   * extracting leaves that one. Each call gives a new entry, with a body that is unread.
   */
  async get(path: string): Promise<ArchiveEntry | null> {
    if (typeof path !== "string") throw new TypeError(`path must be a string, not ${typeName(path)}`);
    await this.#ready();
    this.#indexes ??= this.#archive.directory.indexesByPath();
    const index = this.#indexes.get(path) ?? this.#indexes.get(`${path}/`);
    return index === undefined ? null : this.#entryAt(index);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<ArchiveEntry> {
    return iterate(
      () => this.#advance(),
      () => this.close(),
    );
  }

  /** Closes every body, and the source unless it was made with `leaveOpen`. */
  close(): Promise<void> {
    return this.#archive.close("the ZipReader is closed");
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #ready(): MaybePromise<void> {
    if (this.#isOpen) return this.#archive.check();
    this.#opening ??= this.#archive.open().then(() => {
      this.#isOpen = true;
    });
    return this.#opening;
  }

  #advance(): MaybePromise<ArchiveEntry | null> {
    const index = this.#nextIndex++;
    return andThen(this.#ready(), () => (index < this.#archive.directory.count ? this.#entryAt(index) : null));
  }

  #entryAt(index: number): MaybePromise<ArchiveEntry> {
    return andThen(
      this.#archive.withLinkPath(this.#archive.directory.fields(index)),
      (fields) => new ZipEntry(fields, () => new Reader(this.#archive.body(fields))),
    );
  }
}
