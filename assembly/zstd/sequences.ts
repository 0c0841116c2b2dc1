// A block's sequences section (RFC 8878, 3.1.1.3.2), decoded and executed (3.1.1.4) in one loop.
import { Fault } from "../../src/abi/zstd";
import { Bits } from "../shared/bits";
import { Copy } from "../shared/copy";
import { findStartMark } from "./backward";
import { literalLengths, Mode, matchLengths, offsets } from "./code-tables";
import { FseEntry } from "./fse";
import { literalsEnd, literalsStart } from "./literals";
import { FSE_ENTRY_SIZE, fail, LITERAL_LENGTH_ENTRIES, MATCH_LENGTH_ENTRIES, OFFSET_ENTRIES, state } from "./state";

/** Offset values up to this name a repeat offset. */
const REPEAT_CODES: u32 = 3;

/**
 * Where a block may write, and what its matches may read: `start` up to the output, and before that the `olderLength`
 * bytes that end at `olderEnd`, which are the window's last lap. It lives in memory because the loop
 * has no registers to spare.
 */
@unmanaged
class Window {
  outputEnd: usize;
  start: usize;
  olderEnd: usize;
  olderLength: usize;
}

export const window = changetype<Window>(memory.data(offsetof<Window>()));

/** Where the loop stopped. */
@unmanaged
class Progress {
  output: usize;
  literal: usize;
  position: u32;
}

const progress = changetype<Progress>(memory.data(offsetof<Progress>()));

/** It checks only what keeps it inside the window; BLOCK says why its reads need no check. */
export function runSequences(count: u32): Fault {
  let output = progress.output;
  let literal = progress.literal;
  let position = progress.position - literalLengths.table.log;
  let literalState = Bits.field(position, literalLengths.table.log) * <u32>FSE_ENTRY_SIZE;
  position -= offsets.table.log;
  let offsetState = Bits.field(position, offsets.table.log) * <u32>FSE_ENTRY_SIZE;
  position -= matchLengths.table.log;
  let matchState = Bits.field(position, matchLengths.table.log) * <u32>FSE_ENTRY_SIZE;
  let offset = state.repeatOffset1;

  do {
    const offsetBaseline = load<u32>(offsetState, OFFSET_ENTRIES + 4);
    position -= load<u8>(offsetState, OFFSET_ENTRIES + 3);
    const offsetValue = offsetBaseline + (<u32>Bits.at(position) & (offsetBaseline - 1));

    let matchLength = load<u32>(matchState, MATCH_LENGTH_ENTRIES + 4);
    let literalLength = load<u32>(literalState, LITERAL_LENGTH_ENTRIES + 4);
    const matchBits = <u32>load<u8>(matchState, MATCH_LENGTH_ENTRIES + 3);
    const literalBits = <u32>load<u8>(literalState, LITERAL_LENGTH_ENTRIES + 3);
    if (matchBits + literalBits !== 0) {
      position -= matchBits + literalBits;
      const bits = Bits.at(position);
      literalLength += Bits.low(bits, literalBits);
      matchLength += Bits.low(bits >> literalBits, matchBits);
    }
    progress.position = position;

    const offsetStateBits = <u32>load<u8>(offsetState, OFFSET_ENTRIES + 2);
    const matchStateBits = <u32>load<u8>(matchState, MATCH_LENGTH_ENTRIES + 2);
    const literalStateBits = <u32>load<u8>(literalState, LITERAL_LENGTH_ENTRIES + 2);
    position -= offsetStateBits + matchStateBits + literalStateBits;
    let bits = Bits.at(position);
    offsetState = <u32>load<u16>(offsetState, OFFSET_ENTRIES) + (Bits.low(bits, offsetStateBits) << 3);
    bits >>= offsetStateBits;
    matchState = <u32>load<u16>(matchState, MATCH_LENGTH_ENTRIES) + (Bits.low(bits, matchStateBits) << 3);
    bits >>= matchStateBits;
    literalState = <u32>load<u16>(literalState, LITERAL_LENGTH_ENTRIES) + (Bits.low(bits, literalStateBits) << 3);

    if (offsetBaseline > REPEAT_CODES) {
      state.repeatOffset3 = state.repeatOffset2;
      state.repeatOffset2 = offset;
      offset = offsetValue - REPEAT_CODES;
    } else {
      const repeat = offsetValue + <u32>(literalLength === 0);
      if (repeat !== 1) {
        const second = state.repeatOffset2;
        const third = state.repeatOffset3;
        state.repeatOffset3 = select(third, second, repeat === 2);
        state.repeatOffset2 = offset;
        offset = select(second, select(third, offset - 1, repeat === 3), repeat === 2);
        if (offset === 0) return Fault.ZeroOffset;
      }
    }

    if (output + literalLength + matchLength > window.outputEnd) return Fault.TooMuchOutput;
    Copy.literals(output, literal, literalLength);
    output += literalLength;
    literal += literalLength;

    let from = output - offset;
    if (<usize>offset > output - window.start) {
      const back = window.start - from;
      if (back > window.olderLength) return Fault.OffsetTooFar;
      from = window.olderEnd - back;
      if (back < <usize>matchLength) {
        matchLength -= <u32>back;
        while (from < window.olderEnd) store<u8>(output++, load<u8>(from++));
        from = window.start;
      }
    }
    Copy.match(output, from, offset, matchLength);
    output += matchLength;
  } while (--count !== 0);

  state.repeatOffset1 = offset;
  progress.output = output;
  progress.literal = literal;
  return Fault.None;
}

/** Reads the modes and the tables (3.1.1.3.2.1), and gives the address after them. */
function readTables(start: usize, end: usize): i32 {
  const modes = <u32>load<u8>(start);
  if (start >= end || (modes & 3) !== 0) return fail(Fault.SequencesHeader);
  let next = literalLengths.readTable(<Mode>(modes >> 6), start + 1, end);
  if (next > 0) next = offsets.readTable(<Mode>((modes >> 4) & 3), next, end);
  if (next > 0) next = matchLengths.readTable(<Mode>((modes >> 2) & 3), next, end);
  return next;
}

function decodeSequences(start: usize, end: usize, count: u32): i32 {
  const stream = readTables(start, end);
  if (stream < 0) return stream;
  progress.position = findStartMark(stream, end);
  if (progress.position === 0) return fail(Fault.SequencesStream);
  const fault = runSequences(count);
  // Once the stream has run out, the loop decodes whatever lies below it, and any other fault means nothing.
  if (progress.position < Bits.positionOf(stream)) return fail(Fault.SequencesStream);
  if (fault !== Fault.None) return fail(fault);
  return progress.position === Bits.positionOf(stream) ? 0 : fail(Fault.SequencesStream);
}

/** Executes the section from `start` to `end`, and gives the length of the block's output. */
export function executeSequences(start: usize, end: usize, output: usize): i32 {
  const first = <u32>load<u8>(start);
  const next = start + (first < 128 ? 1 : first < 255 ? 2 : 3);
  if (next > end) return fail(Fault.SequencesHeader);
  let count = first;
  if (first === 255) count = <u32>load<u16>(start, 1) + 0x7f00;
  else if (first >= 128) count = ((first - 128) << 8) + <u32>load<u8>(start, 1);

  progress.output = output;
  progress.literal = literalsStart;
  const outcome = count > 0 ? decodeSequences(next, end, count) : next < end ? fail(Fault.SequencesHeader) : 0;
  if (outcome < 0) return outcome;

  if (progress.literal > literalsEnd) return fail(Fault.TooFewLiterals);
  const rest = literalsEnd - progress.literal;
  if (progress.output + rest > window.outputEnd) return fail(Fault.TooMuchOutput);
  memory.copy(progress.output, progress.literal, rest);
  return <i32>(progress.output + rest - output);
}
