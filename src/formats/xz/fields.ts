// What the parts of the xz container have in common (The .xz File Format, 1.2).
import { CodecError, corrupt } from "../../base/errors.js";

const MAX_NUMBER_SIZE = 9;

/** A number of seven bits a byte, lowest first, as its bytes arrive. One over 2^53 is rounded, and is never a true size. */
export class NumberReader {
  #value = 0;
  #size = 0;

  /** Takes the byte at `offset`. Gives the number if that was its last, and then starts afresh. */
  add(byte: number, offset: number): number | undefined {
    const value = this.#value + (byte & 0x7f) * 128 ** this.#size++;
    const isLast = byte < 0x80;
    if (isLast ? byte === 0 && this.#size > 1 : this.#size === MAX_NUMBER_SIZE) {
      throw corrupt("xz", offset, "a number has too many bytes");
    }
    this.#value = isLast ? 0 : value;
    if (!isLast) return undefined;
    this.#size = 0;
    return value;
  }
}

/** How many zeros bring `size` to a multiple of four. */
export function paddingSize(size: number): number {
  return -size & 3;
}

/** For a field whose CRC is right, and which a later version of the format may therefore have written. */
export function unsupported(offset: number, what: string): CodecError {
  return new CodecError("UNSUPPORTED", `${what} is not supported`, { format: "xz", offset });
}
