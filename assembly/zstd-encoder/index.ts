// The zstd encoder's kernel: blocks and the checksum. Frames and the window are the facade's work.
import "../common/layout";
import { Finder } from "../../src/abi/zstd-encoder";
import { forgetTables } from "./code-tables";
import { findDoubleFast, LONG_BYTES } from "./double-fast";
import { findFast, indexSlots } from "./fast";
import { findLazy } from "./lazy";
import { writeLiterals } from "./literals";
import { HASH_READ, Match } from "./matches";
import { indexRows } from "./rows";
import { gatherLiterals } from "./sequence-codes";
import { writeSequences } from "./sequences";
import { BLOCK, state } from "./state";

export { finishChecksum, resetChecksum, updateChecksum } from "../zstd/xxh64";
// Exported only so that the optimiser does not inline them: V8 allocates registers better in a small function.
export { findDoubleFast } from "./double-fast";
export { findFast } from "./fast";
export { encodeStream } from "./huffman-streams";
export { findLazy } from "./lazy";
export { countBytes } from "./literals";
export { codeSequences, gatherLiterals, useRepeatOffsets } from "./sequence-codes";
export { encodeSequences } from "./sequences";

enum BlockType {
  Raw,
  Rle,
  Compressed,
}

const BLOCK_HEADER_SIZE: usize = 3;

/** The next block then relies on no repeat offset and no entropy table, so it can follow any block. */
function forgetEntropy(): void {
  state.repeat1 = state.repeat2 = state.repeat3 = 0;
  state.hasHuffmanCode = false;
  forgetTables();
}

/** Begins a run of blocks, with the settings that `State` describes. */
export function begin(
  table: usize,
  finder: Finder,
  windowSize: u32,
  tableLog: u32,
  hashedBytes: u32,
  attempts: u32,
  patience: u32,
): void {
  state.finder = finder;
  state.windowSize = windowSize;
  state.tableLog = tableLog;
  state.hashedBytes = hashedBytes;
  state.attempts = attempts;
  state.patience = patience;
  state.position = state.indexed = 0;
  state.lastDistance = state.earlierDistance = 1;
  forgetEntropy();
  memory.fill(table, 0, 1 << tableLog);
}

/** Before the first block: lets matches refer to the `length` bytes at `first`, which that block follows. */
export function addHistory(table: usize, first: usize, length: usize): void {
  const end = first + length;
  if (state.finder === Finder.Lazy) {
    state.indexed = u32(length - min(length, HASH_READ));
    indexRows(table, first, first + state.indexed, 0);
  } else {
    indexSlots(table, first, end, state.hashedBytes);
    if (state.finder === Finder.DoubleFast) indexSlots(table, first, end, LONG_BYTES);
  }
  state.position = u32(length);
}

/** Puts a compressed block's content at `BLOCK`, and gives its size. */
function compress(table: usize, first: usize, start: usize, end: usize): usize {
  let sequencesEnd: usize;
  if (state.finder === Finder.Fast) sequencesEnd = findFast(table, first, start, end);
  else if (state.finder === Finder.DoubleFast) sequencesEnd = findDoubleFast(table, first, start, end);
  else sequencesEnd = findLazy(table, first, start, end);
  const literalCount = gatherLiterals(start, end, sequencesEnd);
  return writeSequences(writeLiterals(BLOCK, u32(literalCount)), sequencesEnd) - BLOCK;
}

/**
 * Writes the `length` bytes at `start` as one block (RFC 8878, 3.1.1.2), and gives its size: at most 3 bytes more. The
 * bytes from `first` up to `start` are all that came before, or at least a window of them.
 */
export function writeBlock(
  table: usize,
  first: usize,
  start: usize,
  length: usize,
  output: usize,
  isLast: bool,
): usize {
  const end = start + length;
  let type = BlockType.Raw;
  let size = length;
  if (length > 1 && Match.end(start + 1, 1, end) === end) {
    type = BlockType.Rle;
    size = 1;
  } else if (length > 0) {
    size = min(compress(table, first, start, end), length);
    if (size < length) type = BlockType.Compressed;
    // The decoder never sees what the attempt changed.
    else forgetEntropy();
  }
  state.position += u32(length);
  store<u32>(output, u32(isLast) | (type << 1) | (u32(type === BlockType.Rle ? length : size) << 3));
  memory.copy(output + BLOCK_HEADER_SIZE, type === BlockType.Compressed ? BLOCK : start, size);
  return BLOCK_HEADER_SIZE + size;
}
