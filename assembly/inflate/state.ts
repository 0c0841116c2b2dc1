import { INPUT, MAX_INPUT_SIZE, STATE_SIZE } from "../../src/abi/inflate";
import { STATE } from "../../src/abi/layout";

export enum Stage {
  BlockHeader,
  StoredBlock,
  CodedBlock,
  Done,
}

/** What one call leaves for the next. */
@unmanaged
class State {
  stage: Stage;
  storedLeft: u32;
  /** How many bytes are in CARRY, and how many bits of the first are used up. */
  carrySize: u32;
  carryBit: u32;
  isFinalBlock: bool;
  /** Spares building the fixed tables again for the next block. */
  hasFixedTables: bool;
  isDeflate64: bool;
}

export const state = changetype<State>(STATE);

/** One call's input, as bit positions, and its output. */
@unmanaged
class Cursor {
  position: u32;
  inputEnd: u32;
  output: usize;
  /** No symbol is begun at or after this address. */
  outputEnd: usize;
  historyStart: usize;
}

export const cursor = changetype<Cursor>(memory.data(offsetof<Cursor>()));

/** A block header has at most 17 bits, 19 lengths of 3 bits, and 318 lengths of up to 14. */
const MAX_HEADER_SIZE: usize = 576;
/** The start of a header or symbol that the input ended in. */
export const CARRY: usize = STATE + 64;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 10;
export const LITERAL_CODE: usize = CARRY + MAX_HEADER_SIZE;
export const DISTANCE_CODE: usize = LITERAL_CODE + 896;
export const LITERAL_TABLE: usize = DISTANCE_CODE + 512;
export const DISTANCE_TABLE: usize = LITERAL_TABLE + (4 << LITERAL_BITS);
const STATE_END: usize = DISTANCE_TABLE + (4 << DISTANCE_BITS);
if (STATE_END !== STATE + STATE_SIZE) ERROR("STATE_SIZE is wrong");

// Constants that are built once, and shared by all streams.
export const MEANINGS_SIZE: usize = 4 * (288 + 32);
/** Deflate64's copy of the two tables that follow, which differs in three symbols. */
export const MEANINGS_64: usize = STATE_END;
export const LITERAL_MEANINGS: usize = MEANINGS_64 + MEANINGS_SIZE;
export const DISTANCE_MEANINGS: usize = LITERAL_MEANINGS + 4 * 288;
export const CRC_TABLES: usize = DISTANCE_MEANINGS + 4 * 32;

// Scratch space. The carry is put back in front of INPUT, and a header that is cut short is read on past its end.
export const CODE_LENGTHS: usize = CRC_TABLES + 8 * 1024;
export const CRC_SCRATCH: usize = INPUT + MAX_INPUT_SIZE + 1024;
