// A block's Huffman codes. They are canonical, with the shortest codes first. As in libbz2, a code may be incomplete or
// have too many symbols: bits that mean nothing are a fault only where they occur, and the surplus is never reached.
import { CODE_LENGTHS, CODE_SIZE, MAX_SYMBOLS } from "./state";

export const MAX_CODE_LENGTH: u32 = 20;
const TABLE_BITS: u32 = 10;

// A code begins with a table of entries for its next TABLE_BITS bits, 0 where they are not enough. For longer codes:
/** For each length, the first 20 bits that lie above all codes of up to that length. */
const LIMITS: usize = 2 << TABLE_BITS;
/** For each length, how many symbols have up to that length. */
const COUNTS: usize = LIMITS + 4 * (MAX_CODE_LENGTH + 1);
/** The symbols' entries, in the order of their codes. */
const SORTED: usize = COUNTS + 4 * (MAX_CODE_LENGTH + 1);
if (SORTED + 2 * MAX_SYMBOLS > CODE_SIZE) ERROR("CODE_SIZE is wrong");

/** An entry has a code's length in its low six bits, which are those that a 64-bit shift looks at, and then its symbol. */
export class Huffman {
  @inline
  static lengthOf(entry: u32): u32 {
    return entry & 63;
  }

  @inline
  static symbolOf(entry: u32): u32 {
    return entry >> 6;
  }

  /** Builds a code from CODE_LENGTHS. */
  @inline
  static build(code: usize, lastSymbol: u32): void {
    memory.fill(code, 0, LIMITS);
    let limit: u32 = 0;
    let count: u32 = 0;
    for (let length: u32 = 1; length <= MAX_CODE_LENGTH; length++) {
      for (let symbol: u32 = 0; symbol <= lastSymbol; symbol++) {
        if (u32(load<u8>(symbol, CODE_LENGTHS)) !== length) continue;
        const entry = (symbol << 6) | length;
        store<u16>(code + 2 * count++, entry, SORTED);
        let slot = limit >> (MAX_CODE_LENGTH - TABLE_BITS);
        limit += (1 << MAX_CODE_LENGTH) >> length;
        if (length > TABLE_BITS || limit > 1 << MAX_CODE_LENGTH) continue;
        for (; slot < limit >> (MAX_CODE_LENGTH - TABLE_BITS); slot++) store<u16>(code + 2 * slot, entry);
      }
      store<u32>(code + 4 * length, limit, LIMITS);
      store<u32>(code + 4 * length, count, COUNTS);
    }
  }

  /** The entry of the short code at the top of `bits`, or 0. */
  @inline
  static short(code: usize, bits: u64): u32 {
    return load<u16>(code + 2 * usize(bits >> (64 - TABLE_BITS)));
  }

  /** The entry of a code that is not short, or 0 if the bits mean nothing. */
  @inline
  static long(code: usize, bits: u64): u32 {
    const value = u32(bits >> (64 - MAX_CODE_LENGTH));
    for (let length = TABLE_BITS + 1; length <= MAX_CODE_LENGTH; length++) {
      const limit = load<u32>(code + 4 * length, LIMITS);
      if (value >= limit) continue;
      const fromLast = (limit - 1 - value) >> (MAX_CODE_LENGTH - length);
      return load<u16>(code + 2 * (load<u32>(code + 4 * length, COUNTS) - fromLast), SORTED - 2);
    }
    return 0;
  }
}
