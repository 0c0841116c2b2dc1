// What a bzip2 stream begins with: "BZh", a digit for the size of its blocks, and the first of its markers.

export const HEADER_SIZE = 4;
export const MARKER_BITS = 48;
/** The digits of pi. */
export const BLOCK_MARKER = 0x314159265359;
/** The digits of the square root of pi. */
export const END_MARKER = 0x177245385090;

const MAGIC = [0x42, 0x5a, 0x68];
const DIGIT_ZERO = 0x30;

/** How many of the first bytes of `head` are right for a stream's header. */
export function matchHeader(head: Uint8Array): number {
  const count = MAGIC.findIndex((byte, index) => head[index] !== byte);
  return count >= 0 ? count : head[3] > DIGIT_ZERO && head[3] <= DIGIT_ZERO + 9 ? HEADER_SIZE : MAGIC.length;
}

/** The most bytes that a block may hold, before its runs are expanded, in the stream with this header. */
export const blockSizeOf = (header: Uint8Array): number => (header[3] - DIGIT_ZERO) * 100_000;

/** The most bytes that {@link isBzip2} needs: a header and a marker. */
export const SIGNATURE_SIZE = 10;

/**
 * Whether input that begins with `head` is bzip2, or `undefined` if only more of it can tell. The header alone is not
 * enough, since a text or the first name of a tar archive may begin with it. No WebAssembly is involved.
 */
export function isBzip2(head: Uint8Array): boolean | undefined {
  if (matchHeader(head) < Math.min(head.length, HEADER_SIZE)) return false;
  const start = head.subarray(HEADER_SIZE, SIGNATURE_SIZE);
  const value = start.reduce((sum, byte) => sum * 256 + byte, 0);
  const scale = 2 ** (MARKER_BITS - 8 * start.length);
  if (![BLOCK_MARKER, END_MARKER].some((marker) => Math.floor(marker / scale) === value)) return false;
  return head.length >= SIGNATURE_SIZE ? true : undefined;
}
