import { INPUT, LINKS, MAX_BLOCK_LENGTH, MAX_INPUT_SIZE, STATE_SIZE } from "../../src/abi/bzip2";
import { STATE } from "../../src/abi/layout";

/** The fields of a block that follow its origin, in their order. */
export enum Stage {
  Ranges,
  BytesOfRange,
  Counts,
  Selector,
  FirstLength,
  LengthStep,
  Symbols,
}

/** What one call leaves for the next. */
@unmanaged
class State {
  stage: Stage;
  /** How far the stage has come: which range, selector or symbol is next. */
  index: u32;
  /** The ranges of 16 byte values that are in use and not yet read, the lowest in the top bit. */
  ranges: u32;
  /** The last symbol of the alphabet, which is one more than the number of byte values in use. */
  endOfBlock: u32;
  codeCount: u32;
  selectorCount: u32;
  /** The move-to-front list of the codes, four bits each. */
  codeOrder: u32;
  /** The code whose lengths are being read, and the length so far. */
  code: u32;
  codeLength: u32;
  /** How many symbols are left until the next selector. */
  groupLeft: u32;
  /** How many digits of a run's length have been read. */
  runDigits: u32;
  /** The size of the links so far. */
  linksSize: usize;
}

export const state = changetype<State>(STATE);

export const MAX_SYMBOLS: usize = 258;
export const MAX_CODES: u32 = 6;
export const GROUP_SIZE: u32 = 50;

/** The move-to-front list of the bytes. */
export const BYTE_ORDER: usize = STATE + 64;
/** For each byte value, the link that its next occurrence gets. */
export const NEXT_LINKS: usize = BYTE_ORDER + 256;
export const CODE_LENGTHS: usize = NEXT_LINKS + 4 * 256;
const STATE_END: usize = CODE_LENGTHS + 320;
if (STATE_END !== STATE + STATE_SIZE) ERROR("STATE_SIZE is wrong");

// A workspace holds the selectors, the codes and the links. A block may state more selectors than it can use.
export const MAX_SELECTORS: u32 = MAX_BLOCK_LENGTH / GROUP_SIZE + 2;
export const CODE_SIZE: usize = 2752;
export const CODES: usize = LINKS - MAX_CODES * CODE_SIZE;
if (CODES <= MAX_SELECTORS) ERROR("LINKS is wrong");

// Constants that are built once, and shared by all streams.
export const FRONT_SHUFFLES: usize = STATE_END;
export const CRC_TABLE: usize = FRONT_SHUFFLES + 512;

// Scratch space.
export const CRC_RING: usize = CRC_TABLE + 4 * 256;
export const LINK_BASES: usize = CRC_RING + 8192;
export const LANES: usize = LINK_BASES + 4 * 256;
export const PIECES: usize = LANES + 512;
export const REVERSED_INPUT: usize = INPUT + MAX_INPUT_SIZE + 64;
