// CRC-32 (RFC 1952, 8) and CRC-64 (The .xz File Format, 6). `T`, which is u32 or u64, says which.
//
// WebAssembly has no carry-less multiplication, so long data is first shortened with XOR alone (the Chorba method).
// CRC-32's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its 64th power, in which each exponent counts
// 8-byte words. A word can therefore be XORed into the four that lie 145, 183, 211 and 300 words later and dropped,
// without changing the remainder. Tables then take the last 300 words.
//
// CRC-64's divides x^906 + x^512 + x^440 + x^426 + x^285 + x^179 + x^167 + x^153 + x^14 + 1, which a search for
// sparse multiples found. Its exponents count pairs of bytes: enough that no load waits for a recent store.

/** The farthest that a word is carried. The scratch space of `updateCrc` must be this much longer than the data. */
export const CRC_SPAN: usize = 300 * 8;
/** Where CRC-64's term x^0 lies, if its highest lies at CRC_SPAN. */
const X0: usize = CRC_SPAN - 906 * 2;

class Crc {
  /** The CRC of the low byte of `bits` followed by `zeros` zero bytes. */
  @inline
  static of<T>(tables: usize, bits: u32, zeros: u32): T {
    return load<T>(tables + zeros * 256 * sizeof<T>() + (bits & 0xff) * sizeof<T>());
  }

  /** The same for four bytes. */
  @inline
  static ofFour<T extends number>(tables: usize, bits: u32, zeros: u32): T {
    const first = Crc.of<T>(tables, bits, zeros + 3) ^ Crc.of<T>(tables, bits >> 8, zeros + 2);
    return (first ^ (Crc.of<T>(tables, bits >> 16, zeros + 1) ^ Crc.of<T>(tables, bits >> 24, zeros))) as T;
  }

  /** What the dropped words add to the vector that lies CRC_SPAN after `at`. */
  @inline
  static carried<T>(at: usize): v128 {
    if (sizeof<T>() === 4) {
      return Crc.sum(v128.load(at), v128.load(at, 89 * 8), v128.load(at, 117 * 8), v128.load(at, 155 * 8));
    }
    return Crc.sum(
      v128.load(at, X0),
      Crc.sum(
        v128.load(at, X0 + 14 * 2),
        v128.load(at, X0 + 153 * 2),
        v128.load(at, X0 + 167 * 2),
        v128.load(at, X0 + 179 * 2),
      ),
      v128.xor(v128.load(at, X0 + 285 * 2), v128.load(at, X0 + 426 * 2)),
      v128.xor(v128.load(at, X0 + 440 * 2), v128.load(at, X0 + 512 * 2)),
    );
  }

  @inline
  private static sum(a: v128, b: v128, c: v128, d: v128): v128 {
    return v128.xor(v128.xor(a, b), v128.xor(c, d));
  }
}

/** Fills 8 tables of 256 entries. Table `n` has the CRC of each byte followed by `n` zero bytes. */
export function buildCrcTables<T extends number>(tables: usize): void {
  const polynomial: u64 = sizeof<T>() === 4 ? 0xedb88320 : 0xc96c5795d7870f42;
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = u64(byte);
    for (let table: u32 = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (polynomial & -(crc & 1));
      store<T>(tables + (table * 256 + byte) * sizeof<T>(), crc as T);
    }
  }
}

function updateByTables<T extends number>(tables: usize, register: T, start: usize, end: usize): T {
  let crc = register;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const high = load<u32>(at, 4) ^ (sizeof<T>() === 4 ? 0 : u32(u64(crc) >> 32));
    crc = (Crc.ofFour<T>(tables, high, 0) ^ Crc.ofFour<T>(tables, load<u32>(at) ^ u32(crc), 4)) as T;
  }
  for (; at < end; at++) crc = ((crc >> 8) ^ Crc.of<T>(tables, u32(crc) ^ load<u8>(at), 0)) as T;
  return crc;
}

/** For a length that is a multiple of 16, and more than CRC_SPAN. Leaves what remains of the data at `scratch + length`. */
function fold<T>(scratch: usize, register: u64, start: usize, length: usize): void {
  const dropped = length - CRC_SPAN;
  v128.store(scratch, v128.xor(v128.load(start), i64x2(register, 0)), CRC_SPAN);
  for (let at: usize = 16; at < dropped; at += 16) {
    v128.store(scratch + at, v128.xor(v128.load(start + at), Crc.carried<T>(scratch + at)), CRC_SPAN);
  }
  // The last words are kept, so they add nothing to one another. Going backwards, each still sees zeros in their place.
  memory.fill(scratch + length, 0, CRC_SPAN);
  for (let at = length - 16; at >= dropped; at -= 16) {
    v128.store(scratch + at, v128.xor(v128.load(start + at), Crc.carried<T>(scratch + at)), CRC_SPAN);
  }
}

/** Continues `crc`, which starts as 0. `scratch` begins with CRC_SPAN zeros, which stand for the words before the first. */
export function updateCrc<T extends number>(tables: usize, scratch: usize, crc: T, start: usize, length: usize): T {
  const folded = length > CRC_SPAN * 2 ? length & ~15 : 0;
  let register = ~crc as T;
  if (folded > 0) {
    fold<T>(scratch, u64(register), start, folded);
    register = updateByTables<T>(tables, 0 as T, scratch + folded, scratch + folded + CRC_SPAN);
  }
  return ~updateByTables<T>(tables, register, start + folded, start + length) as T;
}
