// An lzip file is a series of members (the lzip manual, "File format").
import { Check } from "../../abi/xz.js";
import { KIB, MIB, readLittleEndian } from "../../base/bytes.js";
import { CodecError, checksumMismatch, corrupt } from "../../base/errors.js";
import { unknownFormat } from "../../base/signatures.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Codec, Step } from "../../codec/codec.js";
import { type Input, peekView } from "../../codec/input.js";
import { skipPadding } from "../../codec/trailing.js";
import { CRC32_SIZE, matchesCheck, updateCheck } from "./check.js";
import { openLzma } from "./lzma-codec.js";
import type { LzmaData } from "./lzma-data.js";
import type { LzmaOptions } from "./options.js";
import { countMatches, isLzip, LZIP_MAGIC } from "./signatures.js";
import { endBeforeOtherBytes } from "./trailing.js";
import { Window } from "./window.js";
import { WindowCodec } from "./window-codec.js";

/** Always lc 3, lp 0 and pb 2. */
const PROPERTIES = 0x5d;

export class LzipCodec extends WindowCodec implements Codec {
  readonly format = "lzip";
  place = "a member's header";
  protected stage: (input: Input) => Step = this.#readMagic;
  readonly #options: LzmaOptions;
  readonly #field = new ByteBuilder();
  #data: LzmaData | undefined;
  #offset = 0;
  #version = 0;
  #dictionarySize = 0;
  #size = 0;

  constructor(options: LzmaOptions) {
    super(new Window(options));
    this.#options = options;
  }

  #readMagic(input: Input): Step {
    const head = peekView(input);
    const isMember = isLzip(head);
    this.#offset = input.position;
    if (isMember) {
      input.toss(LZIP_MAGIC.length);
      return this.goTo(this.#readHeader);
    }
    if (isMember === undefined) return this.#data && input.last && head.length === 0 ? "done" : "needs-input";
    if (!this.#data) throw unknownFormat("lzip", input.position, "lzip data", head);
    return this.goTo(this.#readTrailingBytes);
  }

  /** The dictionary's size is a power of two, less up to seven sixteenths of it. */
  #readHeader(input: Input): Step {
    const fields = this.#field.gather(input, 2);
    if (!fields) return "needs-input";
    const [version, code] = fields;
    const offset = this.#offset;
    if (version > 1) {
      throw new CodecError("UNSUPPORTED", `version ${version} is not supported`, {
        format: "lzip",
        offset: offset + 4,
      });
    }
    const dictionarySize = 2 ** ((code & 31) - 4) * (16 - (code >> 5));
    if (dictionarySize < 4 * KIB || dictionarySize > 512 * MIB) {
      throw corrupt("lzip", offset + 5, "the dictionary's size is invalid");
    }
    this.#data = openLzma("lzip", this.window, { offset, properties: PROPERTIES, dictionarySize, size: Infinity });
    this.#version = version;
    this.#dictionarySize = dictionarySize;
    this.#size = 0;
    return this.goTo(this.#readData, "the compressed data");
  }

  #readData(input: Input): Step {
    const step = (this.#data as LzmaData).step(input);
    if (step === "done") return this.goTo(this.#readTrailer, "a member's trailer");
    if (step !== "needs-input") {
      updateCheck(this.window, Check.Crc32, step);
      this.#size += step.length;
    }
    return step;
  }

  /** It has the content's CRC-32 and length and, from version 1 on, the member's length. */
  #readTrailer(input: Input): Step {
    const trailer = this.#field.gather(input, 12 + 8 * this.#version);
    if (!trailer) return "needs-input";
    const at = input.position - trailer.length;
    const offset = this.#offset;
    const size = this.#size;
    const compressedSize = input.position - offset;
    if (!matchesCheck(this.window, Check.Crc32, trailer.subarray(0, CRC32_SIZE))) {
      throw checksumMismatch("lzip", at, "CRC-32");
    }
    if (readLittleEndian(trailer, 4, 8) !== size) throw checksumMismatch("lzip", at + 4, "length");
    if (this.#version > 0 && readLittleEndian(trailer, 12, 8) !== compressedSize) {
      throw checksumMismatch("lzip", at + 12, "member's length");
    }
    const dictionarySize = this.#dictionarySize;
    this.#options.onStream?.({ format: "lzip", offset, compressedSize, size, dictionarySize, check: "CRC-32" });
    return this.goTo(this.#readMagic, "a member's header");
  }

  /** The format allows them, but like the lzip program it takes half a magic number for a damaged member. */
  #readTrailingBytes(input: Input): Step {
    const isFirst = input.exclusive && input.position === this.#offset;
    if (isFirst && input.available < LZIP_MAGIC.length && !input.last) return "needs-input";
    const mayBeDamaged = isFirst && countMatches(peekView(input), LZIP_MAGIC) >= 2;
    const step = mayBeDamaged ? "other" : skipPadding(input);
    return step === "other" ? endBeforeOtherBytes("lzip", input, this.#options, mayBeDamaged) : step;
  }
}
