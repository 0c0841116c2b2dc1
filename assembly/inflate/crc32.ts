// CRC-32 (RFC 1952, 8).
//
// WebAssembly has no carry-less multiplication, so long data is first shortened with XOR alone (the Chorba method).
// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its 64th power, in which each exponent counts
// 8-byte words. A word can therefore be XORed into the four that lie 145, 183, 211 and 300 words later and dropped,
// without changing the remainder. Tables then take the last 300 words.
import { CRC_SCRATCH, CRC_TABLES } from "./state";

const POLYNOMIAL: u32 = 0xedb88320;
const WORD: usize = 8;
const SPAN: usize = 300 * WORD;

/** Where the folded data goes, with SPAN zeros in front of it, which stand for the words before the first. */
const FOLDED: usize = CRC_SCRATCH + SPAN;

// Table `n` has the CRC of each byte followed by `n` zero bytes.
for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte;
  for (let table: u32 = 0; table < 8; table++) {
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
    store<u32>(table * 1024 + byte * 4, crc, CRC_TABLES);
  }
}

class Crc {
  /** The CRC of the low byte of `bits` followed by `zeros` zero bytes. */
  @inline
  static of(bits: u32, zeros: u32): u32 {
    return load<u32>((bits & 0xff) * 4 + zeros * 1024, CRC_TABLES);
  }

  /** The same for four bytes. */
  @inline
  static ofFour(bits: u32, zeros: u32): u32 {
    return (
      Crc.of(bits, zeros + 3) ^
      Crc.of(bits >> 8, zeros + 2) ^
      (Crc.of(bits >> 16, zeros + 1) ^ Crc.of(bits >> 24, zeros))
    );
  }

  /** What the dropped words add to the vector at `offset`. */
  @inline
  static carriedTo(offset: usize): v128 {
    const near = v128.xor(v128.load(offset, FOLDED - 145 * WORD), v128.load(offset, FOLDED - 183 * WORD));
    return v128.xor(near, v128.xor(v128.load(offset, FOLDED - 211 * WORD), v128.load(offset, FOLDED - SPAN)));
  }
}

function updateByTables(register: u32, start: usize, end: usize): u32 {
  let crc = register;
  let at = start;
  for (; at + 8 <= end; at += 8) crc = Crc.ofFour(load<u32>(at, 4), 0) ^ Crc.ofFour(load<u32>(at) ^ crc, 4);
  for (; at < end; at++) crc = (crc >> 8) ^ Crc.of(crc ^ load<u8>(at), 0);
  return crc;
}

/** For a length that is a multiple of 16, and more than SPAN. */
function updateByFolding(register: u32, start: usize, length: usize): u32 {
  const dropped = length - SPAN;
  v128.store(FOLDED, v128.xor(v128.load(start), i32x4(register, 0, 0, 0)));
  for (let at: usize = 16; at < dropped; at += 16) {
    v128.store(at, v128.xor(v128.load(start + at), Crc.carriedTo(at)), FOLDED);
  }
  // The last words are kept, so they add nothing to one another. Going backwards, each still sees zeros in their place.
  memory.fill(FOLDED + dropped, 0, SPAN);
  for (let at = length - 16; at >= dropped; at -= 16) {
    v128.store(at, v128.xor(v128.load(start + at), Crc.carriedTo(at)), FOLDED);
  }
  return updateByTables(0, FOLDED + dropped, FOLDED + length);
}

/** Continues `crc`, which starts as 0, over at most MAX_CRC_SIZE bytes. */
export function crc32(crc: u32, start: usize, length: usize): u32 {
  const folded = length > SPAN * 2 ? length & ~15 : 0;
  const register = folded > 0 ? updateByFolding(~crc, start, folded) : ~crc;
  return ~updateByTables(register, start + folded, start + length);
}
