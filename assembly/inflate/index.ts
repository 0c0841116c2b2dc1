// The inflate kernel (RFC 1951, and zip's Deflate64) and its two checksums. The gzip and zlib wrappers are the facade's work.
//
// It stops only between whole headers and symbols. When the input ends inside one, that one's bytes are carried over
// and read again in front of the next input; they are the stream's own, so nothing after its end is ever consumed.
import "../common/layout";
import { INPUT, Status } from "../../src/abi/inflate";
import { Bits } from "../common/bits";
import { copyStoredBlock, decodeCodedBlock } from "./block-data";
import { readBlockHeader } from "./block-header";
import { CARRY, cursor, Stage, state } from "./state";

export { adler32 } from "./adler32";
// Exported only so that the optimiser does not inline it: V8 allocates registers better in a small function.
export { decodeCommonSymbols } from "./block-data";
export { crc32 } from "./crc32";

export function reset(isDeflate64: bool): void {
  state.isDeflate64 = isDeflate64;
  state.stage = Stage.BlockHeader;
  state.carrySize = 0;
  state.carryBit = 0;
  state.hasFixedTables = false;
}

function advance(): Status {
  if (state.stage === Stage.Done) return Status.Done;
  if (cursor.output >= cursor.outputEnd) return Status.OutputFull;
  if (state.stage === Stage.BlockHeader) return readBlockHeader();
  return state.stage === Stage.StoredBlock ? copyStoredBlock() : decodeCodedBlock();
}

/**
 * Decodes `size` bytes at INPUT to `output`, behind which matches may reach back to `historyStart`. The last symbols
 * may run the longest match and COPY_SLACK bytes past `outputEnd`.
 */
export function inflate(size: usize, historyStart: usize, output: usize, outputEnd: usize): Status {
  const start = INPUT - state.carrySize;
  memory.copy(start, CARRY, state.carrySize);
  cursor.position = Bits.positionOf(start) + state.carryBit;
  cursor.inputEnd = Bits.positionOf(INPUT + size);
  cursor.historyStart = historyStart;
  cursor.output = output;
  cursor.outputEnd = outputEnd;

  let status = Status.Running;
  while (status === Status.Running) status = advance();

  const carryStart: usize = cursor.position >> 3;
  state.carryBit = cursor.position & 7;
  if (status === Status.NeedsInput) cursor.position = cursor.inputEnd;
  state.carrySize = Bits.roundUp(cursor.position) - carryStart;
  memory.copy(CARRY, carryStart, state.carrySize);
  return status;
}

/** How much of its input the last call consumed. After a fault it may be negative: the fault is in what was carried. */
export function consumed(): i32 {
  return Bits.roundUp(cursor.position) - INPUT;
}

/** The address after the last call's output. */
export function outputReached(): usize {
  return cursor.output;
}
