// The chunked transfer coding (RFC 9112, 7.1), up to the trailers. A fast loop takes plain, short chunks that are all
// there, and leaves everything else to a state machine that can stop at any byte.
import { CRLF, Flag, INPUT, MIN_PASSED_SIZE, Status } from "../../src/abi/http";
import { Copy } from "../common/copy";
import { CR, Hex, LF } from "./grammar";
import { readLineByte, Stage, state } from "./size-line";

/** The longest line that the fast loop takes: three digits and CRLF. */
const SHORT_LINE: u32 = 5;

let input: usize = 0;
let output: usize = 0;

function startLine(): void {
  state.stage = Stage.SizeStart;
  state.size = 0;
  state.lineLength = 0;
  state.hasExtensions = false;
}

export function reset(maxLineLength: u32, flags: Flag): void {
  state.maxLineLength = maxLineLength;
  state.flags = flags;
  startLine();
}

/** It may look past `end`, but takes a chunk only if all of it lies before. */
function copyShortChunks(end: usize): void {
  let from = input;
  let to = output;
  while (true) {
    let size: usize = 0;
    let lineEnd = from;
    for (let digit = Hex.valueOf(load<u8>(from)); digit < 16 && lineEnd - from < SHORT_LINE - 2; ) {
      size = size * 16 + digit;
      digit = Hex.valueOf(load<u8>(++lineEnd));
    }
    const data = lineEnd + 2;
    if (size - 1 >= usize(MIN_PASSED_SIZE - 1) || data + size + 2 > end) break;
    if (load<u16>(lineEnd) !== CRLF || load<u16>(data + size) !== CRLF) break;
    Copy.literals(to, data, size);
    to += size;
    from = data + size + 2;
  }
  input = from;
  output = to;
}

function copyData(end: usize): Status {
  if (state.size === 0) return Status.LastChunk;
  if (state.size >= u64(MIN_PASSED_SIZE)) return Status.LongData;
  const count = min(usize(state.size), end - input);
  Copy.literals(output, input, count);
  input += count;
  output += count;
  passData(count);
  return state.size > 0 ? Status.NeedsInput : Status.Running;
}

/** Counts `count` bytes of the chunk's data as read. */
export function passData(count: usize): void {
  state.size -= count;
  if (state.size === 0) state.stage = Stage.DataReturn;
}

function readByte(byte: u32): Status {
  if (state.stage < Stage.Data) return readLineByte(byte);
  if (byte !== (state.stage === Stage.DataReturn ? CR : LF)) return Status.BadDataEnd;
  if (state.stage === Stage.DataReturn) state.stage = Stage.DataLineFeed;
  else startLine();
  return Status.Running;
}

function advance(end: usize): Status {
  if (state.stage === Stage.Data) return copyData(end);
  if (state.stage === Stage.SizeStart && state.maxLineLength >= SHORT_LINE) copyShortChunks(end);
  if (input === end) return Status.NeedsInput;
  const status = readByte(load<u8>(input));
  if (status < Status.BadSize) input++;
  return status;
}

/** Decodes the `size` bytes at INPUT to `to`, which has room for as many and COPY_SLACK. It stops before a wrong byte. */
export function dechunk(size: usize, to: usize): Status {
  input = INPUT;
  output = to;
  let status = Status.Running;
  while (status === Status.Running) status = advance(INPUT + size);
  return status;
}

export function consumed(): usize {
  return input - INPUT;
}

export function outputReached(): usize {
  return output;
}

/** After a size line, the chunk's size; and then how much of its data is left. */
export function dataLeft(): f64 {
  return f64(state.size);
}

/** How many bytes of a size line have been read, if the last call stopped in one or right after it. */
export function lineLength(): u32 {
  return state.lineLength;
}
