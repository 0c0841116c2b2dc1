// The xz container (The .xz File Format, 2): streams of blocks, each with a header, an index and a footer.
import type { Check } from "../../abi/xz.js";
import { isZeros, readLittleEndian } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { unknownFormat } from "../../base/signatures.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Codec, Step } from "../../codec/codec.js";
import { type Input, peekView } from "../../codec/input.js";
import { type BlockBody, BlockCodec } from "./block-codec.js";
import { type BlockHeader, parseBlockHeader } from "./block-header.js";
import { CHECKS, verifyHeader } from "./check.js";
import { unsupported } from "./fields.js";
import type { LzmaOptions, XzStream } from "./options.js";
import { isXz } from "./signatures.js";
import { StreamIndex } from "./stream-index.js";
import { endBeforeOtherBytes } from "./trailing.js";
import { Window } from "./window.js";
import { LOOK_AHEAD, WindowCodec } from "./window-codec.js";

/** The header has the magic number, two bytes of flags and their CRC-32. The footer is of the same size. */
const HEADER_SIZE = 12;
const FLAGS_AT = 6;
/** "YZ". */
const FOOTER_MAGIC = 0x5a59;

export class XzCodec extends WindowCodec implements Codec {
  readonly format = "xz";
  place = "a stream header";
  declaredSize = 0;
  protected stage: (input: Input) => Step = this.#readHeader;
  readonly #options: LzmaOptions;
  readonly #field = new ByteBuilder();
  /** The length of the output of all earlier blocks. */
  #producedBefore = 0;
  #stream: XzStream | undefined;
  #check!: Check;
  #index!: StreamIndex;
  #header!: BlockHeader;
  #body!: BlockBody;

  constructor(options: LzmaOptions) {
    super(new Window(options));
    this.#options = options;
  }

  /** What takes a block's body from the input. A subclass can have those with stated sizes decoded elsewhere. */
  protected openBody(header: BlockHeader): BlockBody {
    return new BlockCodec(header, this.window);
  }

  #readHeader(input: Input): Step {
    const offset = input.position - this.#field.length;
    const head = this.#field.length > 0 ? undefined : peekView(input);
    const header = this.#field.gather(input, HEADER_SIZE);
    const seen = header ?? this.#field.view();
    if (isXz(seen) === false) {
      if (this.#stream) throw corrupt("xz", offset, "a stream's magic number is wrong");
      throw unknownFormat("xz", offset, "xz data", head ?? seen);
    }
    if (!header) return "needs-input";
    verifyHeader("a stream header", offset, header, FLAGS_AT, FLAGS_AT + 2);
    this.#check = header[FLAGS_AT + 1];
    const check = CHECKS[this.#check]?.name;
    if (header[FLAGS_AT] !== 0) throw unsupported(offset + FLAGS_AT, "a reserved flag of a stream");
    if (!check) throw unsupported(offset + FLAGS_AT + 1, `check ${this.#check}`);
    this.#stream = { format: "xz", offset, compressedSize: 0, size: 0, dictionarySize: 0, check };
    this.#index = new StreamIndex();
    return this.goTo(this.#readBlockHeader, "a stream");
  }

  /** Its first byte gives its size, or is the zero that marks the index. */
  #readBlockHeader(input: Input): Step {
    if (input.available === 0) return "needs-input";
    const words = this.#field.length > 0 ? this.#field.bytes[0] : input.bytes[input.start];
    if (words === 0) return this.goTo(this.#readIndex, "the index");
    const bytes = this.#field.gather(input, 4 * (words + 1));
    if (!bytes) return "needs-input";
    this.#header = parseBlockHeader(bytes, input.position - bytes.length, this.#check);
    if (this.#header.size !== undefined) this.declaredSize = this.#producedBefore + this.#header.size;
    this.#body = this.openBody(this.#header);
    return this.goTo(this.#readBody, "a block");
  }

  #readBody(input: Input): Step {
    const step = this.#body.step(input);
    if (step !== "done") return step;
    const { offset, headerSize, dictionarySize, filters } = this.#header;
    const { dataSize, size } = this.#body;
    const stream = this.#stream as XzStream;
    this.#index.addBlock(headerSize + dataSize + CHECKS[this.#check].size, size);
    this.#producedBefore += size;
    stream.size += size;
    stream.dictionarySize = Math.max(stream.dictionarySize, dictionarySize);
    const compressedSize = input.position - offset;
    this.#options.onBlock?.({ offset, compressedSize, size, dictionarySize, check: stream.check, filters });
    return this.goTo(this.#readBlockHeader, "a stream");
  }

  #readIndex(input: Input): Step {
    const step = this.#index.step(input);
    return step === "done" ? this.goTo(this.#readFooter, "a stream footer") : step;
  }

  /** It has the CRC-32 of the next two fields, the index's size in words less one, the flags again, and a magic number. */
  #readFooter(input: Input): Step {
    const footer = this.#field.gather(input, HEADER_SIZE);
    if (!footer) return "needs-input";
    const offset = input.position - HEADER_SIZE;
    verifyHeader("a stream footer", offset, footer, 4, 10, 0);
    const isRight =
      4 * (readLittleEndian(footer, 4, 4) + 1) === this.#index.size &&
      readLittleEndian(footer, 8, 4) === FOOTER_MAGIC * 0x10000 + (this.#check << 8);
    if (!isRight) throw corrupt("xz", offset, "the footer does not match its stream");
    const stream = this.#stream as XzStream;
    stream.compressedSize = input.position - stream.offset;
    this.#options.onStream?.(stream);
    return this.goTo(this.#readPadding, "padding or a stream header");
  }

  /** Zeros may follow a stream, in fours (2.2). */
  #readPadding(input: Input): Step {
    for (;;) {
      const next = peekView(input, LOOK_AHEAD);
      const isPadding = isZeros(next);
      const isWhole = next.length === LOOK_AHEAD;
      if (isPadding && isWhole) input.toss(LOOK_AHEAD);
      else if (isPadding && !input.last) return "needs-input";
      else if (next.length === 0) return "done";
      else if (isXz(next) === false) return endBeforeOtherBytes("xz", input, this.#options);
      else return isWhole ? this.goTo(this.#readHeader, "a stream header") : "needs-input";
    }
  }
}
