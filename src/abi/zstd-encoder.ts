/** A stream's checksum, settings, repeat offsets and entropy tables. Its hash table and window are in its workspace. */
export const STATE_SIZE = 5952;

/** Scratch space holds a block's sequences, its literals, and the block as it is put together. */
export const HEAP_START = 1048576;

/** The ways to find matches, from the quickest to the most thorough. */
export enum Finder {
  Fast,
  DoubleFast,
  Lazy,
}
