// The index (The .xz File Format, 4): a record of each block's two sizes.
import { isZeros, readLittleEndian } from "../../base/bytes.js";
import { checksumMismatch, corrupt } from "../../base/errors.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Step } from "../../codec/codec.js";
import { type Input, takeView } from "../../codec/input.js";
import { StagedCodec } from "../../codec/staged-codec.js";
import { CRC32_SIZE } from "./check.js";
import { NumberReader, paddingSize } from "./fields.js";
import { crc32 } from "./kernel.js";

/** Stands for a list of numbers, in memory that does not grow with it. */
class Summary {
  count = 0;
  sum = 0;
  crc = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.crc = crc32(new Uint8Array(Float64Array.of(value).buffer), this.crc);
  }
}

/** Hears of a stream's blocks, and then reads its index and holds that against them. */
export class StreamIndex extends StagedCodec {
  place = "the index";
  /** How much of it has been read. */
  size = 0;
  protected stage: (input: Input) => Step = this.#readNumbers;
  readonly #blocks = new Summary();
  readonly #records = new Summary();
  readonly #numbers = new NumberReader();
  readonly #field = new ByteBuilder();
  #crc = 0;
  #hasCount = false;

  addBlock(unpaddedSize: number, size: number): void {
    this.#blocks.add(unpaddedSize);
    this.#blocks.add(size);
  }

  /** Behind the zero that marks the index come the number of records, and the records. */
  #readNumbers(input: Input): Step {
    const blocks = this.#blocks;
    const records = this.#records;
    const offset = input.position - this.size;
    if (this.#hasCount && records.count === blocks.count) {
      if (records.sum !== blocks.sum || records.crc !== blocks.crc) throw mismatch(offset);
      return this.goTo(this.#readEnd);
    }
    if (input.available === 0) return "needs-input";
    const byte = takeView(input, 1);
    this.#crc = crc32(byte, this.#crc);
    const value = this.size++ > 0 ? this.#numbers.add(byte[0], input.position - 1) : undefined;
    if (value !== undefined) {
      if (this.#hasCount) records.add(value);
      else if (2 * value !== blocks.count) throw mismatch(offset);
      this.#hasCount = true;
    }
    return this.goTo(this.#readNumbers);
  }

  #readEnd(input: Input): Step {
    const field = this.#field.gather(input, paddingSize(this.size) + CRC32_SIZE);
    if (!field) return "needs-input";
    const padding = field.subarray(0, -CRC32_SIZE);
    if (!isZeros(padding)) throw corrupt("xz", input.position - field.length, "the index's padding is not zeros");
    if (crc32(padding, this.#crc) !== readLittleEndian(field, padding.length, CRC32_SIZE)) {
      throw checksumMismatch("xz", input.position - CRC32_SIZE, "CRC-32 of the index");
    }
    this.size += field.length;
    return "done";
  }
}

function mismatch(offset: number): Error {
  return corrupt("xz", offset, "the index does not match the blocks");
}
