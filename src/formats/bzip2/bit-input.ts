import type { Steps } from "../../codec/codec.js";
import type { Input } from "../../codec/input.js";

/** An {@link Input} as bits, the top one of each byte first. It consumes a byte only once it needs a bit of it. */
export class BitInput {
  readonly input: Input;
  /** The bits that were consumed but not yet read: the low `carried` bits of `carry`. */
  carry = 0;
  carried = 0;

  constructor(input: Input) {
    this.input = input;
  }

  /** The place of the next bit, in bits from the input's start. */
  get position(): number {
    return 8 * this.input.position - this.carried;
  }

  /** The place of the byte that holds the next bit. */
  get offset(): number {
    return Math.floor(this.position / 8);
  }

  /** Reads a number of up to 53 bits. */
  *read(count: number): Steps<number> {
    let value = 0;
    for (let left = count; left > 0; left--) {
      if (this.carried === 0) {
        while (this.input.available === 0) yield "needs-input";
        this.advance(1, 8);
      }
      value = 2 * value + ((this.carry >> --this.carried) & 1);
    }
    return value;
  }

  /** Consumes `size` bytes, and leaves the last `carried` bits so far unread, which are at most 32. */
  advance(size: number, carried: number): void {
    const { bytes, start } = this.input;
    for (let at = Math.max(size - 4, 0); at < size; at++) this.carry = (this.carry << 8) | bytes[start + at];
    this.input.toss(size);
    this.carried = carried;
  }
}
