// Tables of shuffles that pack the wanted bytes of a vector together, each indexed by an 8-bit `bitmask`. They are
// built when the kernel starts, which is quicker than loading them would be.
import { STATE } from "../../src/abi/layout";

const TABLE_SIZE: usize = 256 * 16;

/** Keeps the 16-bit lanes whose bit is set. */
export const KEEP_UNITS: usize = STATE;
/** Of each 16-bit lane, keeps both bytes, or the second alone if its bit is set. */
export const PACK_PAIRS: usize = KEEP_UNITS + TABLE_SIZE;
/** Of each 32-bit lane, keeps bytes 1 to 3, less one at the front for each of its two bits that is set. */
export const PACK_TRIPLES: usize = PACK_PAIRS + TABLE_SIZE;

function appendRange(to: usize, first: u32, end: u32): usize {
  for (let byte = first; byte < end; byte++) store<u8>(to + byte - first, byte);
  return to + end - first;
}

for (let mask: u32 = 0; mask < 256; mask++) {
  let units = KEEP_UNITS + mask * 16;
  let pairs = PACK_PAIRS + mask * 16;
  let triples = PACK_TRIPLES + mask * 16;
  for (let lane: u32 = 0; lane < 8; lane++) {
    const bit = (mask >> lane) & 1;
    units = appendRange(units, lane * 2, lane * 2 + bit * 2);
    pairs = appendRange(pairs, lane * 2 + bit, lane * 2 + 2);
    if (lane < 4) triples = appendRange(triples, lane * 4 + 1 + popcnt((mask >> (lane * 2)) & 3), lane * 4 + 4);
  }
}
