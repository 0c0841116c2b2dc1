import { STATE } from "../../src/abi/layout";
import { Fault, STATE_SIZE } from "../../src/abi/zstd";
import { LITERAL_LENGTH_LOG, MATCH_LENGTH_LOG, OFFSET_LOG } from "./codes";
import { CHECKSUM_END } from "./xxh64";

/** What one block leaves for the next, besides the checksum, the tables and the window. */
@unmanaged
class State {
  repeatOffsets: v128;
  hasHuffmanTable: bool;
}

export const state = changetype<State>(CHECKSUM_END);

/** A `CodeTable` for each of the three sequence codes. */
export const CODE_TABLES: usize = CHECKSUM_END + 48;

export const HUFFMAN_BITS: u32 = 11;
/** A byte for each index, and a vector to spare. */
const HUFFMAN_SIZE: usize = (1 << HUFFMAN_BITS) + 16;
export const HUFFMAN_SYMBOLS: usize = CODE_TABLES + 96;
export const HUFFMAN_LENGTHS: usize = HUFFMAN_SYMBOLS + HUFFMAN_SIZE;

export const FSE_ENTRY_SIZE: usize = 8;
export const LITERAL_LENGTH_ENTRIES: usize = HUFFMAN_LENGTHS + HUFFMAN_SIZE;
export const MATCH_LENGTH_ENTRIES: usize = LITERAL_LENGTH_ENTRIES + (FSE_ENTRY_SIZE << LITERAL_LENGTH_LOG);
export const OFFSET_ENTRIES: usize = MATCH_LENGTH_ENTRIES + (FSE_ENTRY_SIZE << MATCH_LENGTH_LOG);
const STATE_END: usize = OFFSET_ENTRIES + (FSE_ENTRY_SIZE << OFFSET_LOG);

/** For each code, the meanings of its symbols and its predefined table: built once, and shared by all streams. */
export const CODE_CONSTANTS: usize = STATE_END;
export const CODE_CONSTANTS_SIZE: usize = 1024;

// Scratch space: nothing here outlives a call.
export const WEIGHT_ENTRIES: usize = CODE_CONSTANTS + 3 * CODE_CONSTANTS_SIZE;
export const WEIGHTS: usize = WEIGHT_ENTRIES + 1024;
export const LITERALS: usize = WEIGHTS + 1024;

if (STATE_END !== STATE + STATE_SIZE) ERROR("STATE_SIZE is wrong");

/** Functions that give an address or a length give a fault as a negative number. */
export function fail(fault: Fault): i32 {
  return -fault;
}
