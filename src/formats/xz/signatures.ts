// What the three formats begin with. Each test gives `undefined` while `head` is too short to tell.
import { isZeros, MIB, readLittleEndian } from "../../base/bytes.js";

const XZ_MAGIC = "\xfd7zXZ\0";
/** "YZ", with which an xz stream ends. */
export const FOOTER_MAGIC = 0x5a59;
export const LZIP_MAGIC = "LZIP";

/** A .lzma header: one byte for lc, lp and pb, four for the dictionary's size, and eight for the content's. */
export const LZMA_HEADER_SIZE = 13;
/** The first value that is not a combination of lc, lp and pb. */
export const PROPERTIES_END = 9 * 5 * 5;

/** How many bytes of `magic` are in their place in `head`. */
export function countMatches(head: Uint8Array, magic: string): number {
  return [...magic].filter((character, index) => character.charCodeAt(0) === head[index]).length;
}

function hasMagic(head: Uint8Array, magic: string): boolean | undefined {
  const matches = countMatches(head, magic);
  return matches === magic.length || (matches === head.length ? undefined : false);
}

/** It needs at most 6 bytes. */
export function isXz(head: Uint8Array): boolean | undefined {
  return hasMagic(head, XZ_MAGIC);
}

/** It needs at most 4 bytes. */
export function isLzip(head: Uint8Array): boolean | undefined {
  return hasMagic(head, LZIP_MAGIC);
}

/** Whether `head` is a possible .lzma header: its content's size is all ones, for unknown, or under 1 TiB. */
export function isLzmaHeader(head: Uint8Array): boolean | undefined {
  const size = head.subarray(5, LZMA_HEADER_SIZE);
  const isTooLarge = size.some((byte) => byte < 0xff) && !isZeros(size.subarray(5));
  if (head[0] >= PROPERTIES_END || isTooLarge) return false;
  return head.length >= LZMA_HEADER_SIZE || undefined;
}

/**
 * It needs at most 13 bytes. .lzma has no magic number, so this also wants a dictionary size that encoders write: 2^n or
 * 3 * 2^n from 4 KiB up, or whole MiB. The second byte is then zero and one of the next three is not, which rules out
 * 8-bit text and a tar header, whose name is padded with zeros. Wider text fails on the content's size.
 */
export function isLzma(head: Uint8Array): boolean | undefined {
  if (head[1] > 0) return false;
  if (head.length >= 5) {
    const size = readLittleEndian(head, 1, 4);
    const lowestBit = size & -size;
    if (size < 4096 || (size % MIB > 0 && size > 3 * lowestBit)) return false;
  }
  return isLzmaHeader(head);
}
