// One run of the range decoder: the data of a .lzma file or an lzip member, or one chunk of LZMA2.
import { INPUT, MAX_INPUT_SIZE, STEP_SIZE, Status } from "../../abi/xz.js";
import { NO_BYTES } from "../../base/bytes.js";
import { type CodecFormat, corrupt } from "../../base/errors.js";
import type { Step } from "../../codec/codec.js";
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

export class LzmaData {
  readonly #format: CodecFormat;
  readonly #window: Window;
  readonly #inputEnd: number;
  #left: number;
  #status = Status.NeedsInput;
  /** The bytes of a symbol that is not whole yet. They have been consumed, as they are surely the stream's own. */
  #carry: Uint8Array = NO_BYTES;
  #faultOffset = 0;

  /**
   * @param size the output's length, or `Infinity` if only an end marker will tell
   * @param inputEnd where a chunk ends in the input. Other data may have an end marker even if its size is known.
   */
  constructor(format: CodecFormat, window: Window, size: number, inputEnd = Infinity) {
    this.#format = format;
    this.#window = window;
    this.#left = size;
    this.#inputEnd = inputEnd;
  }

  /** Gives a view of the window. A fault is thrown by the call after the one that gives the output before it. */
  step(input: Input): Step {
    if (this.#status > Status.Done) {
      throw corrupt(this.#format, this.#faultOffset, FAULTS[this.#status - Status.BadStart]);
    }
    if (this.#status === Status.Done) return "done";
    if (this.#status === Status.NeedsInput && input.available === 0) return "needs-input";

    const window = this.#window;
    const left = this.#left;
    const isChunk = this.#inputEnd < Infinity;
    const carried = this.#carry.length;
    const piece = peekView(input, Math.min(MAX_INPUT_SIZE - carried, this.#inputEnd - input.position));
    const size = carried + piece.length;
    const arena = window.prepare(Math.min(left, STEP_SIZE));
    const { bytes, exports } = arena;
    bytes.set(this.#carry, INPUT);
    bytes.set(piece, INPUT + carried);
    const status = exports.decode(size, Math.min(left, 2 * STEP_SIZE), left < Infinity, !isChunk);

    const consumed = exports.consumed();
    const isStarved = status === Status.NeedsInput;
    this.#faultOffset = input.position - carried + consumed;
    this.#carry = isStarved ? bytes.slice(INPUT + consumed, INPUT + size) : NO_BYTES;
    input.toss(isStarved ? piece.length : Math.max(consumed - carried, 0));
    const isAtEnd = input.position === this.#inputEnd;
    this.#status = isChunk && (isAtEnd ? isStarved : status === Status.Done) ? Status.BadEnd : status;

    const length = Math.min(exports.producedFrom(window.output), left);
    this.#left -= length;
    return window.commit(arena, length);
  }
}
