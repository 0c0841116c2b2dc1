import { BLOCK_SIZE } from "../../abi/tar.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";

const MAX_CHUNK_SIZE = 256 * KIB;
/** Slow entries, as from a generator that computes them, hold the bytes before them back for no longer than this. */
const MAX_HELD_MS = 10;

/** Joins headers, padding and small contents into chunks. These start small, so that a short read takes few entries. */
export class PackBuffer {
  /** Holds the next chunk at its start. */
  bytes: Uint8Array = NO_BYTES;
  length = 0;
  #chunkSize = BLOCK_SIZE;
  #begunAt = 0;

  /** Whether it is time to `flush`. */
  get isDue(): boolean {
    return this.length >= this.#chunkSize || (this.length > 0 && Date.now() - this.#begunAt >= MAX_HELD_MS);
  }

  append(piece: Uint8Array): void {
    const start = this.extend(piece.length);
    this.bytes.set(piece, start);
  }

  /** Gives where in `bytes` they begin. */
  appendZeros(count: number): number {
    const start = this.extend(count);
    this.bytes.fill(0, start, this.length);
    return start;
  }

  /** The bytes so far, valid until more are appended. */
  flush(): Uint8Array {
    const chunk = this.bytes.subarray(0, this.length);
    if (this.length >= this.#chunkSize) this.#chunkSize = Math.min(2 * this.length, MAX_CHUNK_SIZE);
    this.length = 0;
    return chunk;
  }

  /** Appends bytes for the caller to fill, and gives where in `bytes` they begin. */
  extend(count: number): number {
    const start = this.length;
    if (start === 0) this.#begunAt = Date.now();
    this.length += count;
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(this.length + this.#chunkSize + start);
      grown.set(this.bytes.subarray(0, start));
      this.bytes = grown;
    }
    return start;
  }
}
