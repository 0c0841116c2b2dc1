// One run of the range decoder: the data of a .lzma file or an lzip member, or one chunk of LZMA2.
import { INPUT, MAX_INPUT_SIZE, STEP_SIZE, Status } from "../../abi/xz.js";
import { NO_BYTES } from "../../base/bytes.js";
import { type CodecFormat, corrupt } from "../../base/errors.js";
import type { Steps } from "../../codec/codec.js";
import { type Input, peekView } from "../../codec/input.js";
import type { Window } from "./window.js";

/** By `Status`, from the first fault on. */
const FAULTS = [
  "the LZMA data has an invalid start",
  "the LZMA data does not end where it should",
  "the LZMA data ends before its stated size",
  "the LZMA data is longer than its stated size",
  "a match reaches back before the dictionary",
];

/** How many bits of the last byte and of the position choose a literal's probabilities: lc + lp. */
export function literalBits(properties: number): number {
  return (properties % 9) + (Math.floor(properties / 9) % 5);
}

/** Starts the probabilities afresh, for the byte that holds lc, lp and pb. */
export function resetModel({ workspace }: Window, properties: number): void {
  const lc = properties % 9;
  workspace.enter().exports.resetModel(workspace.start, lc, literalBits(properties) - lc, Math.floor(properties / 45));
}

/**
 * Yields views of the window, and throws a fault after the output before it.
 * @param size the output's length, or `Infinity` if only an end marker will tell
 * @param inputEnd where a chunk ends in the input. Other data may have an end marker even if its size is known.
 */
export function* decodeLzma(
  format: CodecFormat,
  window: Window,
  input: Input,
  size: number,
  inputEnd = Infinity,
): Steps<void> {
  const isChunk = inputEnd < Infinity;
  /** The bytes of a symbol that is not whole yet. They have been consumed, as they are surely the stream's own. */
  let carry: Uint8Array = NO_BYTES;
  for (let left = size, status = Status.NeedsInput; status !== Status.Done; ) {
    while (status === Status.NeedsInput && input.available === 0) yield "needs-input";
    const carried = carry.length;
    const piece = peekView(input, Math.min(MAX_INPUT_SIZE - carried, inputEnd - input.position));
    const staged = carried + piece.length;
    const arena = window.prepare(Math.min(left, STEP_SIZE));
    const { bytes, exports } = arena;
    bytes.set(carry, INPUT);
    bytes.set(piece, INPUT + carried);
    status = exports.decode(staged, Math.min(left, 2 * STEP_SIZE), left < Infinity, !isChunk);

    const consumed = exports.consumed();
    const offset = input.position - carried + consumed;
    const isStarved = status === Status.NeedsInput;
    carry = isStarved ? bytes.slice(INPUT + consumed, INPUT + staged) : NO_BYTES;
    input.toss(isStarved ? piece.length : Math.max(consumed - carried, 0));
    if (isChunk && (input.position === inputEnd ? isStarved : status === Status.Done)) status = Status.BadEnd;

    const length = Math.min(exports.producedFrom(window.output), left);
    left -= length;
    yield window.commit(arena, length);
    if (status > Status.Done) throw corrupt(format, offset, FAULTS[status - Status.BadStart]);
  }
}
