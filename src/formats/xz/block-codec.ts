// What follows a block's header (The .xz File Format, 3.2 to 3.4): its data, padding and check.
import { isZeros, NO_BYTES } from "../../base/bytes.js";
import { checksumMismatch, corrupt } from "../../base/errors.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Codec, Step } from "../../codec/codec.js";
import type { Input } from "../../codec/input.js";
import type { BlockHeader } from "./block-header.js";
import { CHECKS, matchesCheck, updateCheck } from "./check.js";
import { paddingSize } from "./fields.js";
import { FilterChain } from "./filter-chain.js";
import { Lzma2 } from "./lzma2.js";
import type { Window } from "./window.js";
import { WindowCodec } from "./window-codec.js";

/** What the container needs of whatever takes a block's body from the input. The sizes count once it is done. */
export interface BlockBody {
  readonly dataSize: number;
  readonly size: number;
  step(input: Input): Step;
}

/** The length of what follows a header, for data of this size. */
export function bodySize({ check }: BlockHeader, dataSize: number): number {
  return dataSize + paddingSize(dataSize) + CHECKS[check].size;
}

/**
 * It needs nothing of the container but the header, and reads nothing past the stated size. So a body can be decoded
 * alone, with the same output and errors, from an input whose `position` is that of the body in the file.
 */
export class BlockCodec extends WindowCodec implements Codec, BlockBody {
  readonly format = "xz";
  place = "a block";
  dataSize = 0;
  size = 0;
  protected stage: (input: Input) => Step = this.#open;
  readonly #header: BlockHeader;
  readonly #lzma2: Lzma2;
  readonly #filters: FilterChain;
  readonly #field = new ByteBuilder();

  constructor(header: BlockHeader, window: Window) {
    super(window);
    this.#header = header;
    this.#lzma2 = new Lzma2(window, header.offset + header.headerSize + (header.dataSize ?? Infinity));
    this.#filters = new FilterChain(window, header.filters);
  }

  #open(): Step {
    const { offset, dictionarySize } = this.#header;
    this.window.open("xz", offset, dictionarySize, this.#filters.ringStart);
    return this.goTo(this.#readData);
  }

  #readData(input: Input): Step {
    const { offset, headerSize, check, size = Infinity } = this.#header;
    if (this.size > size) throw this.#wrongSize();
    const step = this.#lzma2.step(input);
    if (step === "needs-input") return step;
    const isLast = step === "done";
    const data = isLast ? NO_BYTES : step;
    const output = this.#filters.run(data.subarray(0, size - this.size), isLast);
    updateCheck(this.window, check, output);
    this.size += data.length;
    this.dataSize = input.position - offset - headerSize;
    if (isLast) this.goTo(this.#readCheck);
    return output;
  }

  #readCheck(input: Input): Step {
    const { check, size = this.size, dataSize = this.dataSize } = this.#header;
    if (size !== this.size || dataSize !== this.dataSize) throw this.#wrongSize();
    const padding = paddingSize(dataSize);
    const field = this.#field.gather(input, padding + CHECKS[check].size);
    if (!field) return "needs-input";
    const offset = input.position - field.length;
    if (!isZeros(field.subarray(0, padding))) throw corrupt("xz", offset, "a block's padding is not zeros");
    if (!matchesCheck(this.window, check, field.subarray(padding))) {
      throw checksumMismatch("xz", offset + padding, CHECKS[check].name);
    }
    return "done";
  }

  #wrongSize(): Error {
    return corrupt("xz", this.#header.offset, "a block is not of the size that its header states");
  }
}
