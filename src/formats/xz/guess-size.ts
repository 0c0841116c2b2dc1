import { readLittleEndian } from "../../base/bytes.js";
import { isLzip, isXz } from "./signatures.js";

/**
 * The length that the last index or trailer states: that of the whole output, if there is one stream and nothing follows
 * it. It only spares a copy, so nothing is checked.
 */
export function guessXzSize(bytes: Uint8Array): number {
  if (isLzip(bytes)) return readLittleEndian(bytes, bytes.length - 16, 8) || 0;
  if (!isXz(bytes)) return 0;
  // From behind the index's first byte to its CRC: the count, then each block's size in the file and its content's.
  const numbers = bytes.subarray(-15 - 4 * readLittleEndian(bytes, bytes.length - 8, 4), -16);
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
