// A block's sequences section (RFC 8878, 3.1.1.3.2), decoded and executed (3.1.1.4) in one loop.
import { Fault } from "../../src/abi/zstd";
import { Bits } from "../common/bits";
import { Copy } from "../common/copy";
import { findStartMark } from "./backward";
import { Code, literalLengths, matchLengths, offsets } from "./code-tables";
import { Mode } from "./codes";
import { FseEntry } from "./fse";
import { literalsEnd, literalsStart } from "./literals";
import { RepeatOffsets } from "./repeat-offsets";
import { fail, state } from "./state";

/**
 * Where a block may write, and what its matches may read: from `start` up to the output, and before that the
 * `olderLength` bytes that end at `olderEnd`, which are the window's last lap.
 */
@unmanaged
class Window {
  outputEnd: usize;
  start: usize;
  olderEnd: usize;
  olderLength: usize;
}

export const window = changetype<Window>(memory.data(offsetof<Window>()));

/**
 * The loop's variables, in memory because it has few registers, and because V8 puts off a computation until its result
 * is needed: as locals, the next states would have all their operands spilled and kept across the copies.
 */
@unmanaged
class Progress {
  output: usize;
  literal: usize;
  /** The bit position before the states were last updated, which the block's last sequence does not do. */
  position: u32;
  literalState: FseEntry;
  matchState: FseEntry;
  offsetState: FseEntry;
}

const progress = changetype<Progress>(memory.data(offsetof<Progress>()));

/** It checks only what keeps it inside the window; BLOCK says why its reads need no check. */
export function runSequences(count: u32): Fault {
  let output = progress.output;
  let position = progress.position;
  let repeatOffsets = state.repeatOffsets;
  do {
    const literalState = progress.literalState;
    const matchState = progress.matchState;
    const offsetState = progress.offsetState;

    const offsetBaseline: u32 = 1 << u32(offsetState.extraBits);
    position -= offsetState.extraBits;
    const offsetValue = offsetBaseline + (u32(Bits.at(position)) & (offsetBaseline - 1));

    let matchLength = u32(matchState.baseline);
    let literalLength = u32(literalState.baseline);
    const matchBits = u32(matchState.extraBits);
    const literalBits = u32(literalState.extraBits);
    if (matchBits + literalBits !== 0) {
      position -= matchBits + literalBits;
      const extra = Bits.at(position);
      literalLength += FseEntry.extra(extra, literalBits);
      matchLength += FseEntry.extra(extra >> literalBits, matchBits);
    }
    progress.position = position;

    const offsetStateBits = u32(offsetState.stateBits);
    const matchStateBits = u32(matchState.stateBits);
    position -= offsetStateBits + matchStateBits + u32(literalState.stateBits);
    const bits = FseEntry.scale(Bits.at(position));
    progress.offsetState = offsetState.follow(bits);
    progress.matchState = matchState.follow(bits >> offsetStateBits);
    progress.literalState = literalState.follow(bits >> (offsetStateBits + matchStateBits));

    repeatOffsets = RepeatOffsets.update(repeatOffsets, offsetValue, literalLength);
    const offset = RepeatOffsets.newest(repeatOffsets);
    if (offset === 0) return Fault.ZeroOffset;

    if (output + literalLength + matchLength > window.outputEnd) return Fault.TooMuchOutput;
    const literal = progress.literal;
    progress.literal = literal + literalLength;
    Copy.literals(output, literal, literalLength);
    output += literalLength;

    let from = output - offset;
    if (offset > output - window.start) {
      const back = window.start - from;
      if (back > window.olderLength) return Fault.OffsetTooFar;
      from = window.olderEnd - back;
      if (back < matchLength) {
        matchLength -= back;
        while (from < window.olderEnd) store<u8>(output++, load<u8>(from++));
        from = window.start;
      }
    }
    Copy.match(output, from, offset, matchLength);
    output += matchLength;
  } while (--count !== 0);

  state.repeatOffsets = repeatOffsets;
  progress.output = output;
  return Fault.None;
}

function readInitialState(code: Code): FseEntry {
  progress.position -= code.table.log;
  return FseEntry.at(code.table.entries, Bits.field(progress.position, code.table.log));
}

/** Reads the modes and the tables (3.1.1.3.2.1), and gives the address after them. */
function readTables(start: usize, end: usize): i32 {
  const modes = u32(load<u8>(start));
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
  progress.literalState = readInitialState(literalLengths);
  progress.offsetState = readInitialState(offsets);
  progress.matchState = readInitialState(matchLengths);
  const fault = runSequences(count);
  // Once the stream has run out, the loop decodes whatever lies below it, and any other fault means nothing.
  if (progress.position < Bits.positionOf(stream)) return fail(Fault.SequencesStream);
  if (fault !== Fault.None) return fail(fault);
  return progress.position === Bits.positionOf(stream) ? 0 : fail(Fault.SequencesStream);
}

/** Executes the section from `start` to `end`, and gives the length of the block's output. */
export function executeSequences(start: usize, end: usize, output: usize): i32 {
  const first = u32(load<u8>(start));
  const next = start + (first < 128 ? 1 : first < 255 ? 2 : 3);
  if (next > end) return fail(Fault.SequencesHeader);
  let count = first;
  if (first === 255) count = u32(load<u16>(start, 1)) + 0x7f00;
  else if (first >= 128) count = ((first - 128) << 8) + u32(load<u8>(start, 1));

  progress.output = output;
  progress.literal = literalsStart;
  const outcome = count > 0 ? decodeSequences(next, end, count) : next < end ? fail(Fault.SequencesHeader) : 0;
  if (outcome < 0) return outcome;

  if (progress.literal > literalsEnd) return fail(Fault.TooFewLiterals);
  const rest = literalsEnd - progress.literal;
  if (progress.output + rest > window.outputEnd) return fail(Fault.TooMuchOutput);
  memory.copy(progress.output, progress.literal, rest);
  return i32(progress.output + rest - output);
}
