import { readLittleEndian } from "../../base/bytes.js";
import { FOOTER_MAGIC, isLzip, isXz } from "./signatures.js";

/**
 * The length that the last index or trailer states: that of the whole output, if there is one stream and nothing follows
 * it. It only spares a copy, so all that is checked is that the bytes end as a stream does, and are not cut.
 */
export function guessXzSize(bytes: Uint8Array): number {
  const fromEnd = (distance: number, size: number) => readLittleEndian(bytes, bytes.length - distance, size);
  if (isLzip(bytes) && fromEnd(8, 8) === bytes.length) return fromEnd(16, 8) || 0;
  if (!isXz(bytes) || fromEnd(2, 2) !== FOOTER_MAGIC) return 0;
  // From behind the index's first byte to its CRC: the count, then each block's size in the file and its content's.
  const numbers = bytes.subarray(-15 - 4 * fromEnd(8, 4), -16);
  let size = 0;
  let count = 0;
  let weight = 1;
  for (const byte of numbers) {
    if (count > 0 && count % 2 === 0) size += (byte & 0x7f) * weight;
    weight = byte < 0x80 ? 1 : weight * 128;
    if (byte < 0x80) count++;
  }
  return size || 0;
}
