import { Bits } from "../common/bits";

/**
 * Huffman and FSE streams are read from their end, where the highest set bit marks the start of the data (RFC 8878,
 * 4.1). Gives the position of that mark, or 0 if there is none.
 */
export function findStartMark(start: usize, end: usize): u32 {
  if (end <= start) return 0;
  const lastByte = u32(load<u8>(end - 1));
  return lastByte === 0 ? 0 : Bits.positionOf(end - 1) + Bits.log2(lastByte);
}
