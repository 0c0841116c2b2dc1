// bzip2's CRC: the polynomial of CRC-32, with the bits of each byte taken from the top.
//
// Long data is first shortened with XOR alone, as common/crc.ts explains; the order of bits makes no difference to
// that. Here a word is a vector, and the dropped words go round a ring that stays in the cache.
import { CRC_RING, CRC_TABLE } from "./state";

const POLYNOMIAL: u32 = 0x04c11db7;
const WORD: usize = 16;
const SPAN: usize = 300 * WORD;
const RING_SIZE: usize = 512 * WORD;

for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (POLYNOMIAL & u32(i32(crc) >> 31));
  store<u32>(4 * byte, crc, CRC_TABLE);
}

class Ring {
  @inline
  static wordBefore(offset: usize, words: usize): v128 {
    return v128.load((offset - words * WORD) % RING_SIZE, CRC_RING);
  }
}

function updateByTable(register: u32, start: usize, end: usize): u32 {
  let crc = register;
  for (let at = start; at < end; at++) crc = (crc << 8) ^ load<u32>(4 * ((crc >> 24) ^ load<u8>(at)), CRC_TABLE);
  return crc;
}

/** Continues the register, which starts as all ones and is inverted at the end. */
export function updateCrc(register: u32, start: usize, end: usize): u32 {
  const folded = end - start > SPAN ? (end - start) & ~(WORD - 1) : 0;
  let crc = register;
  if (folded > 0) {
    memory.fill(CRC_RING, 0, RING_SIZE);
    // Only the first word looks this far back.
    store<u32>(CRC_RING + RING_SIZE - SPAN, bswap(crc));
    crc = 0;
  }
  for (let at: usize = 0; at < folded; at += WORD) {
    const near = v128.xor(Ring.wordBefore(at, 145), Ring.wordBefore(at, 183));
    const far = v128.xor(Ring.wordBefore(at, 211), Ring.wordBefore(at, 300));
    const slot = CRC_RING + (at % RING_SIZE);
    v128.store(slot, v128.xor(v128.xor(near, far), v128.load(start + at)));
    if (at + SPAN >= folded) {
      // The last words are kept, so they add nothing to one another.
      crc = updateByTable(crc, slot, slot + WORD);
      v128.store(slot, i32x4.splat(0));
    }
  }
  return updateByTable(crc, start + folded, end);
}
