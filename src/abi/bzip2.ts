/** The most bytes that a block holds before its runs are expanded. */
export const MAX_BLOCK_LENGTH = 900000;
/** Each byte of a block takes a link of this size until the sorting is undone. */
export const LINK_SIZE = 4;

/** A stream's place in its block, its move-to-front list and its count of each byte. */
export const STATE_SIZE = 1664;
/** Where a workspace's links begin, behind the block's selectors and Huffman codes. */
export const LINKS = 34560;

/** Where the facade puts input, and how much of it at once. */
export const INPUT = 65536;
export const MAX_INPUT_SIZE = 65536;

/** Room for a block twice over while it is unsorted, and afterwards for output that is only checked. */
export const SCRATCH = INPUT + 2 * MAX_INPUT_SIZE + 1024;
export const HEAP_START = SCRATCH + 2 * MAX_BLOCK_LENGTH + 8192;

/** How far past its limit `expand` may write: two vectors of bytes, and the longest run in whole vectors. */
export const EXPAND_SLACK = 512;

/** Why the kernel returned. */
export enum Status {
  Running,
  NeedsInput,
  NeedsRoom,
  Done,
  // The rest are faults of the data.
  NoBytes,
  CodeCount,
  Selector,
  CodeLength,
  TooFewSelectors,
  InvalidCode,
}
