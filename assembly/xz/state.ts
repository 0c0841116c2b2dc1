import { STATE } from "../../src/abi/layout";
import {
  DIGEST,
  INPUT,
  LITERAL_CODER_SIZE,
  MAX_DELTA_DISTANCE,
  MAX_FILTERS,
  MAX_INPUT_SIZE,
  STATE_SIZE,
} from "../../src/abi/xz";

/** What one symbol leaves for the next, besides the probabilities and the window. */
@unmanaged
class Lzma {
  /** It is 0 until the first bytes have been read. */
  range: u32;
  code: u32;
  /** The kinds of the last few symbols, from 0 to 11: the specification's "state". */
  history: u32;
  /** The last four distances, each less one. */
  rep0: u32;
  rep1: u32;
  rep2: u32;
  rep3: u32;
  /** The properties lc, lp and pb, in the form that the loop wants. */
  contextBits: u32;
  literalMask: u32;
  positionMask: u32;
}

export const lzma = changetype<Lzma>(STATE);

/** One call's input and window. */
@unmanaged
class Cursor {
  input: usize;
  output: usize;
  literalCoders: usize;
  /** Where the ring begins. What would lie before it lies `lapLength` later. */
  ring: usize;
  lapLength: usize;
  /** Where the first byte of the history would be, if the ring were straight. It may wrap around 0. */
  origin: usize;
  dictionarySize: usize;
}

export const cursor = changetype<Cursor>(memory.data(offsetof<Cursor>()));

// Probabilities, of two bytes each. They are indexed by history, and the first two also by position.
export const IS_MATCH: usize = STATE + 64;
export const IS_LONG_REP0: usize = IS_MATCH + 2 * 12 * 16;
export const IS_REP: usize = IS_LONG_REP0 + 2 * 12 * 16;
export const IS_OLDER_REP: usize = IS_REP + 2 * 16;
/** Four trees, by length. */
export const DISTANCE_SLOTS: usize = IS_OLDER_REP + 3 * 2 * 16;
export const DISTANCE_BITS: usize = DISTANCE_SLOTS + 4 * 2 * 64;
export const DISTANCE_ALIGNMENT: usize = DISTANCE_BITS + 2 * 128;

// A length coder has two choices; a tree of 3 bits for short lengths and one for middling, by position; and one of 8.
export const SHORT_LENGTHS: usize = 16;
export const MIDDLING_LENGTHS: usize = SHORT_LENGTHS + 16 * 2 * 8;
export const LONG_LENGTHS: usize = MIDDLING_LENGTHS + 16 * 2 * 8;
const LENGTH_CODER_SIZE: usize = LONG_LENGTHS + 2 * 256;
export const MATCH_LENGTHS: usize = DISTANCE_ALIGNMENT + 2 * 16;
export const REP_LENGTHS: usize = MATCH_LENGTHS + LENGTH_CODER_SIZE;
export const LZMA_END: usize = REP_LENGTHS + LENGTH_CODER_SIZE;

/** A CRC, or the eight words of SHA-256. */
export const CHECK: usize = LZMA_END;
export const HASHED_LENGTH: usize = CHECK + 32;
/** The bytes that wait for a whole block of SHA-256. */
export const HASH_TAIL: usize = HASHED_LENGTH + 32;

/** For each filter, what it remembers of earlier data. */
export const FILTER_MEMORIES: usize = HASH_TAIL + 64;
export const STATE_END: usize = FILTER_MEMORIES + MAX_FILTERS * MAX_DELTA_DISTANCE;
if (STATE_END > usize(STATE + STATE_SIZE)) ERROR("STATE_SIZE is too small");

// Constants that are built once, and shared by all streams.
export const ADAPTED: usize = STATE + STATE_SIZE;
export const CRC32_TABLES: usize = ADAPTED + 8 * 1024;
export const CRC64_TABLES: usize = CRC32_TABLES + 8 * 1024;
export const SQUARE_ROOTS: usize = CRC64_TABLES + 16 * 1024;
export const CUBE_ROOTS: usize = SQUARE_ROOTS + 256;

// Scratch space: nothing here outlives a call.
export const SCHEDULE: usize = CUBE_ROOTS + 256;
export const SAVED_LITERAL_CODER: usize = SCHEDULE + 256;
export const SAVED_LZMA: usize = SAVED_LITERAL_CODER + LITERAL_CODER_SIZE;
if (SAVED_LZMA + (LZMA_END - STATE) > usize(DIGEST)) ERROR("DIGEST is too low");
export const CRC_SCRATCH: usize = INPUT + MAX_INPUT_SIZE + 1024;
