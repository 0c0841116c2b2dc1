// LZMA data on its own, and the .lzma file, which is that behind a header (LZMA specification, "lzma file format").
import { LITERAL_CODER_SIZE } from "../../abi/xz.js";
import { readLittleEndian } from "../../base/bytes.js";
import { type CodecFormat, corrupt } from "../../base/errors.js";
import { unknownFormat } from "../../base/signatures.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Codec, Step } from "../../codec/codec.js";
import { type Input, peekView } from "../../codec/input.js";
import { skipPadding } from "../../codec/trailing.js";
import { LzmaData, literalBits, resetModel } from "./lzma-data.js";
import type { LzmaOptions } from "./options.js";
import { isLzma, isLzmaHeader, LZMA_HEADER_SIZE, PROPERTIES_END } from "./signatures.js";
import { endBeforeOtherBytes } from "./trailing.js";
import { Window } from "./window.js";
import { WindowCodec } from "./window-codec.js";

/** What LZMA data needs from the header in front of it. */
export interface LzmaHeader {
  offset: number;
  /** The byte that holds lc, lp and pb. */
  properties: number;
  dictionarySize: number;
  /** The content's length, or `Infinity` if only an end marker will tell. */
  size: number;
}

export function openLzma(format: CodecFormat, window: Window, header: LzmaHeader): LzmaData {
  const { offset, properties, dictionarySize, size } = header;
  window.open(format, offset, dictionarySize, LITERAL_CODER_SIZE << literalBits(properties));
  resetModel(window, properties);
  return new LzmaData(format, window, size);
}

/** `fields` begins with the five bytes that LZMA calls its properties. */
function parseHeader(fields: Uint8Array, offset: number, size: number): LzmaHeader {
  return { offset, properties: fields[0], dictionarySize: readLittleEndian(fields, 1, 4), size };
}

/** LZMA data whose five bytes of properties and size come from elsewhere, as in zip. An end marker may follow or not. */
export class RawLzmaCodec extends WindowCodec implements Codec {
  readonly format = "lzma";
  place = "the compressed data";
  protected stage: (input: Input) => Step = this.#open;
  readonly #header: LzmaHeader;

  /** `size` is `Infinity` if it is not known. */
  constructor(properties: Uint8Array, size: number, options: LzmaOptions) {
    super(new Window(options));
    this.#header = parseHeader(properties, 0, size);
  }

  #open(): Step {
    if (this.#header.properties >= PROPERTIES_END) throw corrupt("lzma", 0, "the properties are invalid");
    const data = openLzma("lzma", this.window, this.#header);
    return this.goTo((input) => data.step(input));
  }
}

export class LzmaCodec extends WindowCodec implements Codec {
  readonly format = "lzma";
  place = "the header";
  declaredSize = 0;
  protected stage: (input: Input) => Step = this.#readHeader;
  readonly #options: LzmaOptions;
  readonly #isGuess: boolean;
  readonly #field = new ByteBuilder();
  #header!: LzmaHeader;
  #data!: LzmaData;
  #size = 0;

  /** @param isGuess whether nobody has said that the input is .lzma, so that its header must be a usual one */
  constructor(options: LzmaOptions, isGuess = false) {
    super(new Window(options));
    this.#options = options;
    this.#isGuess = isGuess;
  }

  #readHeader(input: Input): Step {
    const offset = input.position - this.#field.length;
    const head = this.#field.length > 0 ? undefined : peekView(input);
    const header = this.#field.gather(input, LZMA_HEADER_SIZE);
    const seen = header ?? this.#field.view();
    if ((this.#isGuess ? isLzma : isLzmaHeader)(seen) === false) {
      if (this.#isGuess) throw unknownFormat("xz", offset, "xz, lzma or lzip data", head ?? seen);
      throw unknownFormat("lzma", offset, "lzma data", head ?? seen);
    }
    if (!header) return "needs-input";
    const isSizeKnown = header[LZMA_HEADER_SIZE - 1] === 0;
    if (isSizeKnown) this.declaredSize = readLittleEndian(header, 5, 8);
    this.#header = parseHeader(header, offset, isSizeKnown ? this.declaredSize : Infinity);
    this.#data = openLzma("lzma", this.window, this.#header);
    return this.goTo(this.#readData, "the compressed data");
  }

  #readData(input: Input): Step {
    const step = this.#data.step(input);
    if (typeof step !== "string") this.#size += step.length;
    if (step !== "done") return step;
    const { offset, dictionarySize } = this.#header;
    const compressedSize = input.position - offset;
    this.#options.onStream?.({
      format: "lzma",
      offset,
      compressedSize,
      size: this.#size,
      dictionarySize,
      check: "none",
    });
    return this.goTo(this.#readTrailingBytes);
  }

  #readTrailingBytes(input: Input): Step {
    const step = skipPadding(input);
    return step === "other" ? endBeforeOtherBytes("lzma", input, this.#options) : step;
  }
}
