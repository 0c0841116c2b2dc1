import { COPY_SLACK } from "../../abi/layout.js";
import {
  HEAP_START,
  LITERAL_CODER_SIZE,
  MAX_DICTIONARY_SIZE,
  MAX_MATCH_LENGTH,
  STATE_SIZE,
  STEP_SIZE,
} from "../../abi/xz.js";
import { checkInteger } from "../../base/arguments.js";
import { KIB, MIB } from "../../base/bytes.js";
import { CodecError, type CodecFormat, limitExceeded } from "../../base/errors.js";
import type { Arena } from "../../wasm/arena.js";
import { Workspace } from "../../wasm/workspace.js";
import { type XzExports, xzKernel } from "./kernel.js";
import type { LzmaOptions } from "./options.js";

/** The kernel reads the low four bits of a position from its address. */
const ALIGNMENT = 16;
/** How far the last symbol of a step may write past it. */
const OVERRUN = MAX_MATCH_LENGTH + COPY_SLACK;
/** A lap begins with at least this much of the last one's end, so that no match has to be read in two parts. */
const OVERLAP = 288;
/** What a ring has besides the dictionary: a step, the overlap, and an overrun at each end of a lap. */
const MARGIN = STEP_SIZE + KIB;
/** Smaller sizes in a header stand for this one. */
const MIN_DICTIONARY_SIZE = 4 * KIB;

/**
 * A stream's history. The workspace holds the literals' probabilities and whatever else its user wants in front, and then
 * a ring, which grows with the output, not with what the header claims, and wraps only between steps.
 */
export class Window {
  readonly workspace = new Workspace(xzKernel);
  readonly #maxSize: number;
  #dictionarySize = 0;
  #ringStart = 0;
  /** Where in the ring the next output goes. */
  #cursor = 0;
  /** How far the ring's bytes were from their place in this lap, in the last. */
  #lapLength = 0;
  #historyLength = 0;

  constructor({ maxWindowSize = 128 * MIB }: LzmaOptions) {
    this.#maxSize = checkInteger(maxWindowSize, "maxWindowSize", 0, MAX_DICTIONARY_SIZE);
  }

  /** The same bound for all three formats, by the largest lc and lp of .lzma. */
  get workingMemory(): number {
    const size = (LITERAL_CODER_SIZE << 12) + this.#maxSize + MIN_DICTIONARY_SIZE + MARGIN;
    // A ring that outgrows the home arena moves, and the pages that it leaves there stay.
    const { homeHeapSize } = xzKernel.spec;
    return HEAP_START + STATE_SIZE + size + (size > homeHeapSize ? homeHeapSize : 0);
  }

  /** The address of the next output. */
  get output(): number {
    return this.workspace.start + this.#ringStart + this.#cursor;
  }

  /** Starts a block or member whose header is at `offset`. Its ring lies `ringStart` bytes into the workspace. */
  open(format: CodecFormat, offset: number, dictionarySize: number, ringStart: number): void {
    const details = { format, offset, option: "maxWindowSize", limit: this.#maxSize, required: dictionarySize };
    if (dictionarySize > MAX_DICTIONARY_SIZE) {
      const message = `the dictionary is ${dictionarySize} bytes, and maxWindowSize goes up only to 2 GiB`;
      throw new CodecError("LIMIT_EXCEEDED", message, details);
    }
    if (dictionarySize > this.#maxSize) throw limitExceeded("the dictionary", details);
    this.#dictionarySize = Math.max(dictionarySize, MIN_DICTIONARY_SIZE);
    this.#ringStart = ringStart;
    this.workspace.reserve(ringStart + ALIGNMENT).exports.startBlock();
    this.clear();
  }

  /** Forgets the history. The first literal takes the byte before it to be 0. */
  clear(): void {
    this.#cursor = ALIGNMENT;
    this.#historyLength = 0;
    this.workspace.enter().bytes[this.output - 1] = 0;
  }

  /** Makes room for `length` bytes, at most a step, and tells the kernel where that is. Earlier views expire. */
  prepare(length: number): Arena<XzExports> {
    const { workspace } = this;
    const fullSize = this.#dictionarySize + MARGIN;
    const needed = this.#cursor + length + OVERRUN;
    const size = workspace.size - this.#ringStart;
    if (needed > size) {
      workspace.reserve(this.#ringStart + Math.min(Math.max(needed, 2 * size), fullSize), workspace.size);
    }
    const arena = workspace.enter();
    const ring = workspace.start + this.#ringStart;
    if (needed > fullSize) {
      const overlap = OVERLAP + (this.#cursor % ALIGNMENT);
      this.#lapLength = this.#cursor - overlap;
      arena.bytes.copyWithin(ring, ring + this.#lapLength, this.output);
      this.#cursor = overlap;
    }
    const dictionarySize = this.#dictionarySize;
    arena.exports.setWindow(workspace.start, ring, this.#lapLength, this.output, this.#historyLength, dictionarySize);
    return arena;
  }

  /** Takes in the bytes that were written after `prepare`, and gives a view of them. */
  commit(arena: Arena<XzExports>, length: number): Uint8Array {
    const start = this.output;
    this.#cursor += length;
    this.#historyLength = Math.min(this.#historyLength + length, this.#dictionarySize);
    return arena.bytes.subarray(start, start + length);
  }
}
