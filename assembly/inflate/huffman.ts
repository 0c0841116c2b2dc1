// Canonical Huffman codes (RFC 1951, 3.2.2): a table for the short ones, and a search for the few that are longer.

const MAX_CODE_LENGTH: u32 = 15;

/**
 * A table entry is 32 bits. From the lowest: 8 for the number of bits to consume, extra bits included; 6 for the
 * code's own length; two flags; and 16 for the literal or the base of the length or distance.
 */
export class Entry {
  static readonly LITERAL: u32 = 0x8000;
  /** Marks all that the fast loop leaves alone: with nothing else set, a long or unused code. */
  static readonly RARE: u32 = 0x4000;
  static readonly END_OF_BLOCK: u32 = Entry.RARE | 0x10000;
  /** Deflate64's last length symbol: 3 and 16 extra bits, too many for the fast loop's one load. */
  static readonly LONG_MATCH: u32 = Entry.RARE | 0x30000 | 16;

  /** An entry without its code: all that there is to know about a symbol. */
  @inline
  static meaning(value: u32, extraBits: u32): u32 {
    return (value << 16) | extraBits;
  }

  @inline
  static withCode(meaning: u32, length: u32): u32 {
    return meaning + length * 0x101;
  }

  @inline
  static lookUp(table: usize, tableBits: u32, bits: u64): u32 {
    return load<u32>(table + ((u32(bits) & ((1 << tableBits) - 1)) << 2));
  }

  @inline
  static bitCount(entry: u32): u32 {
    return entry & 0xff;
  }

  @inline
  static base(entry: u32): u32 {
    return entry >> 16;
  }

  /** The base plus the extra bits, given the bits from the code's start. A shift uses only the low bits of its count. */
  @inline
  static value(entry: u32, bits: u64): u32 {
    return Entry.base(entry) + ((u32(bits) & ~(-1 << entry)) >> (entry >> 8));
  }
}

/** The low 16 bits, in reverse order: a code is packed starting from its highest bit. */
function reverse(bits: u32): u32 {
  const pairs = ((bits & 0x5555) << 1) | ((bits >> 1) & 0x5555);
  const nibbles = ((pairs & 0x3333) << 2) | ((pairs >> 2) & 0x3333);
  const bytes = ((nibbles & 0x0f0f) << 4) | ((nibbles >> 4) & 0x0f0f);
  return ((bytes & 0xff) << 8) | (bytes >> 8);
}

export enum Shape {
  Complete,
  /** One code of one bit, or none at all, which is allowed for distances and literals. */
  Single,
  Invalid,
}

/** A code, laid out as these fields, a `u16` for each length, and a `u16` for each symbol. */
@unmanaged
export class Code {
  table: usize;
  tableBits: u32;
  meanings: usize;

  /** The number of codes of up to `length` bits. */
  @inline
  private rankAfter(length: u32): u32 {
    return load<u16>(changetype<usize>(this) + length * 2, 16);
  }

  @inline
  private setRankAfter(length: u32, rank: u32): void {
    store<u16>(changetype<usize>(this) + length * 2, rank, 16);
  }

  /** Where the symbol of the code of that rank is kept. */
  @inline
  private slot(rank: u32): usize {
    return changetype<usize>(this) + 48 + rank * 2;
  }

  @inline
  private entryOf(rank: u32, length: u32): u32 {
    return Entry.withCode(load<u32>(this.meanings + u32(load<u16>(this.slot(rank))) * 4), length);
  }

  /** Builds the code whose lengths, a byte for each of `count` symbols, are at `lengths`. */
  build(lengths: usize, count: u32, meanings: usize, table: usize, tableBits: u32): Shape {
    this.meanings = meanings;
    this.table = table;
    this.tableBits = tableBits;
    const unused = this.sortSymbols(lengths, count);
    if (unused >= 0) this.fillTable();
    if (unused === 0) return Shape.Complete;
    return unused > 0 && this.rankAfter(MAX_CODE_LENGTH) === this.rankAfter(1) ? Shape.Single : Shape.Invalid;
  }

  /** Orders the symbols as their codes are: by length, then by symbol. Gives how many 15-bit codes are left over. */
  private sortSymbols(lengths: usize, count: u32): i32 {
    let rank: u32 = 0;
    let unused = 1 << MAX_CODE_LENGTH;
    this.setRankAfter(0, 0);
    for (let length: u32 = 1; length <= MAX_CODE_LENGTH; length++) {
      for (let first: u32 = 0; first < count; first += 32) {
        const wanted = i8x16.splat(i8(length));
        const low = i8x16.bitmask(i8x16.eq(v128.load(lengths + first), wanted));
        const high = i8x16.bitmask(i8x16.eq(v128.load(lengths + first, 16), wanted));
        const inRange = select<u32>(-1, (1 << (count - first)) - 1, count - first >= 32);
        for (let found = (low | (high << 16)) & inRange; found !== 0; found &= found - 1) {
          store<u16>(this.slot(rank++), first + ctz(found));
        }
      }
      this.setRankAfter(length, rank);
      unused -= (rank - this.rankAfter(length - 1)) << (MAX_CODE_LENGTH - length);
    }
    return unused;
  }

  /** Makes the table for one more bit at a time: two copies of the last, and the codes of that length. */
  private fillTable(): void {
    const table = this.table;
    v128.store(table, i32x4.splat(Entry.RARE));
    let rank: u32 = 0;
    let code: u32 = 0;
    for (let length: u32 = 1; length <= this.tableBits; length++) {
      const half: usize = 2 << length;
      for (let at = table; at < table + half; at += 16) v128.store(at + half, v128.load(at));
      for (const end = this.rankAfter(length); rank < end; rank++) {
        store<u32>(table + reverse(code) * 4, this.entryOf(rank, length));
        code += 0x10000 >> length;
      }
    }
  }

  /** The entry of the code that `bits` begin with, however long. An unused code gives a RARE entry of one bit. */
  decode(bits: u64): u32 {
    const entry = Entry.lookUp(this.table, this.tableBits, bits);
    if (entry !== Entry.RARE) return entry;
    let offset = reverse(u32(bits));
    for (let length: u32 = 1; length <= MAX_CODE_LENGTH; length++) {
      const first = this.rankAfter(length - 1);
      const span = (this.rankAfter(length) - first) << (16 - length);
      if (offset < span) return this.entryOf(first + (offset >> (16 - length)), length);
      offset -= span;
    }
    return Entry.withCode(Entry.RARE, 1);
  }
}
