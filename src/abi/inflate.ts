/** How far back a match can reach. */
export const HISTORY_SIZE = 32768;
export const MAX_MATCH_LENGTH = 258;
/** The same two for Deflate64. */
export const HISTORY_SIZE_64 = 65536;
export const MAX_MATCH_LENGTH_64 = 65538;

/** A stream's place in its block, the input that it carries over, and its two tables. */
export const STATE_SIZE = 14336;

/** Where the facade puts input, and how much of it at once. */
export const INPUT = 49152;
export const MAX_INPUT_SIZE = 65536;

/** The scratch space of CRC-32 lies between the input and the heap, and takes this much data at once. */
export const MAX_CRC_SIZE = 327680;
export const HEAP_START = INPUT + MAX_INPUT_SIZE + MAX_CRC_SIZE + 8192;

/** Why the kernel returned. */
export enum Status {
  Running,
  NeedsInput,
  OutputFull,
  Done,
  // The rest are faults of the data.
  ReservedBlockType,
  StoredLength,
  TooManyCodes,
  CodeLengths,
  NoEndOfBlock,
  InvalidCode,
  DistanceTooFar,
}
