import { NO_BYTES } from "../base/bytes.js";
import { type Input, takeView } from "./input.js";

/** Joins pieces in one reusable array, which grows only with the bytes that really arrive. */
export class ByteBuilder {
  length = 0;
  /** Holds the bytes so far at its start. */
  bytes: Uint8Array<ArrayBuffer> = NO_BYTES;

  /** Adds a piece, which may be a view of this builder. */
  append(piece: Uint8Array): void {
    const length = this.length + piece.length;
    if (length > this.bytes.length) {
      const grown = new Uint8Array(Math.max(length, 2 * this.length, 64));
      grown.set(this.view());
      this.bytes = grown;
    }
    this.bytes.set(piece, this.length);
    this.length = length;
  }

  /** The bytes so far, valid until the next `append`. */
  view(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.length);
  }

  /** The bytes so far, valid until the next `append`, which starts afresh. */
  flush(): Uint8Array<ArrayBuffer> {
    const view = this.view();
    this.length = 0;
    return view;
  }

  /**
   * Consumes a field of `size` bytes that may arrive in pieces: call it until it gives the field. That is borrowed,
   * and is not copied if it arrives whole.
   */
  gather(input: Input, size: number): Uint8Array | undefined {
    if (this.length === 0 && input.available >= size) return takeView(input, size);
    this.append(takeView(input, size - this.length));
    return this.length === size ? this.flush() : undefined;
  }
}
