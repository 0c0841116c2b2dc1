import type { ZipAhead } from "../../archive/zip-walk.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";
import type { ZipArchive } from "../../formats/zip/archive.js";
import type { ZipFields } from "../../formats/zip/directory.js";
import { MAX_WHOLE_SIZE, WholeEntryDecoder } from "../../formats/zip/whole-entry.js";
import type { Feed } from "../../stream/feed.js";

const BATCH_LENGTH = 128;
/** How much of the file is read at once. */
const WINDOW_SIZE = 256 * KIB;

/**
 * The fields of entries, and the contents of small ones, made many at a time. One at a time, between the system calls of
 * an extraction, each would find the processor's caches cold.
 */
export class ZipBatches implements ZipAhead {
  readonly #archive: ZipArchive;
  readonly #decoder = new WholeEntryDecoder();
  /** The index of the batch's first entry. */
  #first = 0;
  #fields: ZipFields[] = [];
  /** As far as they have been decoded. Only the latest are still valid. */
  #contents: (Uint8Array | undefined)[] = [];
  #window: Uint8Array = NO_BYTES;
  #windowStart = 0;

  constructor(archive: ZipArchive) {
    this.#archive = archive;
  }

  fieldsOf(index: number): ZipFields {
    if (index >= this.#first + this.#fields.length) {
      const { directory } = this.#archive;
      const length = Math.min(BATCH_LENGTH, directory.count - index);
      this.#first = index;
      this.#fields = Array.from({ length }, (_, at) => directory.fields(index + at));
      this.#contents = [];
    }
    return this.#fields[index - this.#first];
  }

  bodyOf(file: ZipFields): Feed {
    return this.#archive.body(file);
  }

  /** That of a small entry, if the file's reads need no waiting. A fault is left for the body to report. */
  contentInHand({ index, header }: ZipFields): Uint8Array | undefined {
    const at = index - this.#first;
    try {
      if (at >= this.#contents.length && this.#archive.file.isImmediate && WholeEntryDecoder.suits(header)) {
        this.#decodeFrom(at);
      }
      return this.#contents[at];
    } catch {
      return undefined;
    }
  }

  close(): void {
    this.#decoder.close();
  }

  /** Decodes as many as one window and the decoder's room hold. */
  #decodeFrom(first: number): void {
    if (!this.#isInWindow(this.#fields[first])) this.#read(this.#fields[first]);
    const start = this.#windowStart;
    for (let at = first, used = 0; at < this.#fields.length && this.#isInWindow(this.#fields[at]); at++) {
      const { header, offset, limit } = this.#fields[at];
      if (used + header.size > MAX_WHOLE_SIZE) break;
      this.#contents[at] = this.#decoder.decode(header, this.#window, offset - start, limit - start, used);
      used += header.size;
    }
  }

  #isInWindow({ offset, limit }: ZipFields): boolean {
    return offset >= this.#windowStart && limit <= this.#windowStart + this.#window.length;
  }

  #read({ offset, limit }: ZipFields): void {
    const spare = this.#window.length > 0 ? this.#window : undefined;
    this.#window = NO_BYTES;
    this.#window = this.#archive.file.readAt(offset, Math.max(limit - offset, WINDOW_SIZE), spare) as Uint8Array;
    this.#windowStart = offset;
  }
}
