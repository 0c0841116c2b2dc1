// CRC-32 (RFC 1952, 8).
//
// WebAssembly has no carry-less multiplication, so long data is first shortened with XOR alone (the Chorba method).
// CRC-32's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its 64th power, in which each exponent counts
// 8-byte words. A word can therefore be XORed into the four that lie 145, 183, 211 and 300 words later and dropped,
// without changing the remainder. Tables then take the last 300 words.

const POLYNOMIAL: u32 = 0xedb88320;
const WORD: usize = 8;
const SPAN: usize = 300 * WORD;

class Crc {
  /** The CRC of the low byte of `bits` followed by `zeros` zero bytes. */
  @inline
  static of(tables: usize, bits: u32, zeros: u32): u32 {
    return load<u32>(tables + zeros * 1024 + (bits & 0xff) * 4);
  }

  /** The same for four bytes. */
  @inline
  static ofFour(tables: usize, bits: u32, zeros: u32): u32 {
    return (
      Crc.of(tables, bits, zeros + 3) ^
      Crc.of(tables, bits >> 8, zeros + 2) ^
      (Crc.of(tables, bits >> 16, zeros + 1) ^ Crc.of(tables, bits >> 24, zeros))
    );
  }

  /** What the dropped words add to the vector that lies SPAN after `behind`. */
  @inline
  static carried(behind: usize): v128 {
    const near = v128.xor(v128.load(behind, 155 * WORD), v128.load(behind, 117 * WORD));
    return v128.xor(near, v128.xor(v128.load(behind, 89 * WORD), v128.load(behind)));
  }
}

/** Fills 8 KiB. Table `n` has the CRC of each byte followed by `n` zero bytes. */
export function buildCrcTables(tables: usize): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let table: u32 = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
      store<u32>(tables + table * 1024 + byte * 4, crc);
    }
  }
}

function updateByTables(tables: usize, register: u32, start: usize, end: usize): u32 {
  let crc = register;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    crc = Crc.ofFour(tables, load<u32>(at, 4), 0) ^ Crc.ofFour(tables, load<u32>(at) ^ crc, 4);
  }
  for (; at < end; at++) crc = (crc >> 8) ^ Crc.of(tables, crc ^ load<u8>(at), 0);
  return crc;
}

/** For a length that is a multiple of 16, and more than SPAN. */
function updateByFolding(tables: usize, scratch: usize, register: u32, start: usize, length: usize): u32 {
  const dropped = length - SPAN;
  v128.store(scratch, v128.xor(v128.load(start), i32x4(register, 0, 0, 0)), SPAN);
  for (let at: usize = 16; at < dropped; at += 16) {
    v128.store(scratch + at, v128.xor(v128.load(start + at), Crc.carried(scratch + at)), SPAN);
  }
  // The last words are kept, so they add nothing to one another. Going backwards, each still sees zeros in their place.
  memory.fill(scratch + length, 0, SPAN);
  for (let at = length - 16; at >= dropped; at -= 16) {
    v128.store(scratch + at, v128.xor(v128.load(start + at), Crc.carried(scratch + at)), SPAN);
  }
  return updateByTables(tables, 0, scratch + length, scratch + length + SPAN);
}

/**
 * Continues `crc`, which starts as 0. `scratch` begins with SPAN zeros, which stand for the words before the first, and
 * has room for the data behind them.
 */
export function updateCrc(tables: usize, scratch: usize, crc: u32, start: usize, length: usize): u32 {
  const folded = length > SPAN * 2 ? length & ~15 : 0;
  const register = folded > 0 ? updateByFolding(tables, scratch, ~crc, start, folded) : ~crc;
  return ~updateByTables(tables, register, start + folded, start + length);
}
