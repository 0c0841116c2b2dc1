// One frame, from input that arrives in any pieces.
import { MAX_BLOCK_SIZE } from "../../../abi/zstd.js";
import { HEAP_START } from "../../../abi/zstd-encoder.js";
import { checkInteger, typeName } from "../../../base/arguments.js";
import { NO_BYTES } from "../../../base/bytes.js";
import { CodecError } from "../../../base/errors.js";
import type { Step } from "../../../codec/codec.js";
import type { FlushableCodec } from "../../../codec/encoder.js";
import { type Input, takeView } from "../../../codec/input.js";
import { Workspace } from "../../../wasm/workspace.js";
import { BlockWriter } from "./block-writer.js";
import { writeChecksum, writeFrameHeader } from "./frame.js";
import { zstdEncoderKernel } from "./kernel.js";
import { checkLevel, settingsFor } from "./levels.js";

/** The option of everything that writes zstd. */
export interface ZstdCompressOptions {
  /** From 1, the quickest, to 9, the smallest. Default: 3. */
  level?: number;
}

/** The options of a stream that writes zstd. */
export interface ZstdEncoderOptions extends ZstdCompressOptions {
  /** The length of the input, for the frame's header. Input of any other length is then an error. */
  size?: number;
}

/**
 * Where blocks end depends only on the input and the flushes. So a full block waits until it is known whether a byte
 * follows it: the output must not show whether the end came with the last bytes or after them.
 */
export class ZstdCompressCodec implements FlushableCodec {
  readonly format = "zstd";
  readonly lookAhead = 1;
  readonly workspace = new Workspace(zstdEncoderKernel);
  readonly place = "the data";
  readonly #level: number;
  readonly #size: number | undefined;
  readonly #blocks: BlockWriter;
  /** The places in the input where a block must end. */
  readonly #flushes: number[] = [];
  #hasBegun = false;
  #hasEnded = false;

  constructor(options: ZstdEncoderOptions) {
    const { level, size } = checkOptions(options);
    this.#level = checkLevel(level);
    this.#size = size === undefined ? size : checkInteger(size, "size");
    this.#blocks = new BlockWriter(this.workspace, settingsFor(this.#level, size), size);
  }

  get workingMemory(): number {
    return HEAP_START + this.#blocks.workingMemory;
  }

  step(input: Input): Step {
    if (this.#hasEnded) return "done";
    const size = this.#size;
    const flush = this.#flushes.at(0);
    const stop = Math.min(size ?? Infinity, flush ?? Infinity);
    this.#blocks.add(takeView(input, Math.min(MAX_BLOCK_SIZE - this.#blocks.waiting, stop - input.position)));
    if (input.position === flush) {
      this.#flushes.shift();
      return this.#blocks.waiting > 0 ? this.#writeBlock(false) : NO_BYTES;
    }
    if (input.available > 0) {
      if (input.position === size) throw wrongSize("CORRUPT", size, "more");
      return this.#writeBlock(false);
    }
    if (!input.last) return "needs-input";
    if (size !== undefined && input.position < size) throw wrongSize("TRUNCATED", size, `only ${input.position}`);
    return this.#writeBlock(true);
  }

  flushAt(position: number): void {
    this.#flushes.push(position);
  }

  #writeBlock(isLast: boolean): Uint8Array {
    const blocks = this.#blocks;
    const { bytes, exports } = this.workspace.enter();
    let end = blocks.output;
    if (!this.#hasBegun) {
      const size = isLast ? blocks.waiting : this.#size;
      const settings = settingsFor(this.#level, size);
      blocks.begin(settings);
      exports.resetChecksum();
      end = writeFrameHeader(bytes, end, settings.windowLog, size);
      this.#hasBegun = true;
    }
    exports.updateChecksum(blocks.next, blocks.waiting);
    end = blocks.write(end, isLast);
    if (isLast) end = writeChecksum(bytes, end, exports.finishChecksum());
    this.#hasEnded = isLast;
    return bytes.subarray(blocks.output, end);
  }
}

/** Other libraries take the level in this place, and it must not be ignored. */
export function checkOptions<Options>(options: Options): Options {
  if (typeof options === "object" && options !== null) return options;
  throw new TypeError(`options must be an object, such as { level: 3 }, not ${typeName(options)}`);
}

export function wrongSize(code: "CORRUPT" | "TRUNCATED", size: number, found: string): CodecError {
  const message = `the option size says ${size} bytes, but the input has ${found}; did it change?`;
  return new CodecError(code, message, { format: "zstd" });
}
