import { KIB, NO_BYTES } from "../base/bytes.js";
import type { ZipArchive } from "../formats/zip/archive.js";
import type { ZipFields } from "../formats/zip/directory.js";
import { WholeEntryDecoder } from "../formats/zip/whole-entry.js";

/** How much of the file is read at once. */
const WINDOW_SIZE = 256 * KIB;

/** Has small entries without a Reader for each, from a file whose reads need no waiting. */
export class SmallEntries {
  readonly #archive: ZipArchive;
  readonly #decoder = new WholeEntryDecoder();
  #window: Uint8Array = NO_BYTES;
  #windowStart = 0;

  constructor(archive: ZipArchive) {
    this.#archive = archive;
  }

  /** Its verified content, borrowed until the next call. If there is a fault, it is left for the body to report. */
  contentOf({ header, offset, limit }: ZipFields): Uint8Array | undefined {
    if (!this.#archive.file.isImmediate || !WholeEntryDecoder.suits(header)) return undefined;
    try {
      if (offset < this.#windowStart || limit > this.#windowStart + this.#window.length) this.#read(offset, limit);
      return this.#decoder.decode(header, this.#window, offset - this.#windowStart, limit - this.#windowStart);
    } catch {
      return undefined;
    }
  }

  close(): void {
    this.#decoder.close();
  }

  #read(start: number, end: number): void {
    const spare = this.#window.length > 0 ? this.#window : undefined;
    this.#window = NO_BYTES;
    this.#window = this.#archive.file.readAt(start, Math.max(end - start, WINDOW_SIZE), spare) as Uint8Array;
    this.#windowStart = start;
  }
}
