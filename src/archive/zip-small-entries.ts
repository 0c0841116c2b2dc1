import { KIB, NO_BYTES } from "../base/bytes.js";
import { ByteBuilder } from "../codec/byte-builder.js";
import { ArrayInput } from "../codec/input.js";
import { forEachChunk } from "../codec/one-shot.js";
import type { ZipArchive } from "../formats/zip/archive.js";
import type { ZipFields } from "../formats/zip/directory.js";

/** The most bytes of such an entry, stored and decoded, and how much of the file is read at once. */
const MAX_SIZE = 256 * KIB;

/** Decodes a small entry in one step, from a file whose reads need no waiting. */
export class SmallEntries {
  readonly #archive: ZipArchive;
  readonly #content = new ByteBuilder();
  readonly #append = (chunk: Uint8Array) => this.#content.append(chunk);
  #window: Uint8Array = NO_BYTES;
  #windowStart = 0;

  constructor(archive: ZipArchive) {
    this.#archive = archive;
  }

  /** Its verified content, borrowed until the next call. If there is a fault, it is left for the body to report. */
  contentOf(entry: ZipFields): Uint8Array | undefined {
    const { offset, limit, size } = entry;
    const { file } = this.#archive;
    if (!file.isImmediate || size > MAX_SIZE || limit - offset > MAX_SIZE) return undefined;
    try {
      if (offset < this.#windowStart || limit > this.#windowStart + this.#window.length) {
        const spare = this.#window.length > 0 ? this.#window : undefined;
        this.#window = NO_BYTES;
        this.#window = file.readAt(offset, MAX_SIZE, spare) as Uint8Array;
        this.#windowStart = offset;
      }
      const input = new ArrayInput(this.#window.subarray(offset - this.#windowStart, limit - this.#windowStart), true);
      this.#content.length = 0;
      forEachChunk(this.#archive.admit(entry), input, {}, this.#append);
      return this.#content.view();
    } catch {
      return undefined;
    }
  }
}
