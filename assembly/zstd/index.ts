// The zstd kernel: compressed blocks, dictionaries and the checksum. Frames and the window are the facade's work.
import "../common/layout";
import { BLOCK } from "../../src/abi/zstd";
import { literalLengths, matchLengths, offsets } from "./code-tables";
import { readLiterals } from "./literals";
import { executeSequences, window } from "./sequences";
import { state } from "./state";

export { readDictionary } from "./dictionary";
// Exported only so that the optimiser does not inline them: V8 allocates registers better in a small function.
export { decodeFourStreams } from "./huffman-streams";
export { runSequences } from "./sequences";
export { finishChecksum, resetChecksum, updateChecksum } from "./xxh64";

/** Sets up a frame that has no trained dictionary. */
export function resetTables(): void {
  state.repeatOffsets = i32x4(1, 4, 8, 0);
  state.hasHuffmanTable = false;
  literalLengths.useTable(0, 0);
  matchLengths.useTable(0, 0);
  offsets.useTable(0, 0);
}

/** Says what the next block's matches may read: see `Window`. */
export function setHistory(start: usize, olderEnd: usize, olderLength: usize): void {
  window.start = start;
  window.olderEnd = olderEnd;
  window.olderLength = olderLength;
}

/** Decodes the `size` bytes at BLOCK (RFC 8878, 3.1.1.3). Gives the output's length, or a negated `Fault`. */
export function decodeBlock(size: usize, output: usize, maxLength: usize): i32 {
  window.outputEnd = output + maxLength;
  const sequences = readLiterals(BLOCK, BLOCK + size, maxLength);
  return sequences < 0 ? sequences : executeSequences(sequences, BLOCK + size, output);
}
