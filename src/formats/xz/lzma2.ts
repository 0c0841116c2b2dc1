// LZMA2: a series of chunks, each stored or LZMA, whose headers can reset the probabilities and the dictionary.
import { LITERAL_CODER_SIZE } from "../../abi/xz.js";
import { corrupt } from "../../base/errors.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import type { Step } from "../../codec/codec.js";
import { type Input, takeView } from "../../codec/input.js";
import { StagedCodec } from "../../codec/staged-codec.js";
import { LzmaData, literalBits, resetModel } from "./lzma-data.js";
import { PROPERTIES_END } from "./signatures.js";
import type { Window } from "./window.js";

const MAX_LITERAL_BITS = 4;
/** What LZMA2 needs at the start of the workspace. */
export const LITERAL_CODERS_SIZE = LITERAL_CODER_SIZE << MAX_LITERAL_BITS;

/** A chunk's first byte. From `Lzma` on, each also does what those before it do, and five bits are part of the size. */
const enum Control {
  End = 0,
  StoredWithNewDictionary = 1,
  Stored = 2,
  Lzma = 0x80,
  NewModel = 0xa0,
  NewProperties = 0xc0,
  NewDictionary = 0xe0,
}

export class Lzma2 extends StagedCodec {
  place = "a block";
  protected stage: (input: Input) => Step = this.#readControl;
  readonly #window: Window;
  readonly #inputEnd: number;
  readonly #field = new ByteBuilder();
  /** The least control byte of an LZMA chunk that has all it needs. */
  #leastControl = Control.NewDictionary;
  #control = 0;
  #chunkOffset = 0;
  #properties = 0;
  #storedLeft = 0;
  #data!: LzmaData;

  /** It reads nothing from `inputEnd` on. */
  constructor(window: Window, inputEnd: number) {
    super();
    this.#window = window;
    this.#inputEnd = inputEnd;
  }

  #checkRoom(input: Input, size: number): void {
    if (input.position + size > this.#inputEnd) throw this.#fault("runs past its block's stated size");
  }

  #fault(fault: string): Error {
    return corrupt("xz", this.#chunkOffset, `an LZMA2 chunk ${fault}`);
  }

  #readControl(input: Input): Step {
    this.#chunkOffset = input.position;
    this.#checkRoom(input, 1);
    if (input.available === 0) return "needs-input";
    const control = takeView(input, 1)[0];
    if (control === Control.End) return "done";
    if (control === Control.StoredWithNewDictionary || control >= Control.NewDictionary) {
      this.#window.clear();
      this.#leastControl = Control.NewProperties;
    }
    if (
      control === Control.Stored
        ? this.#leastControl === Control.NewDictionary
        : control > Control.Stored && control < this.#leastControl
    ) {
      throw this.#fault("is of a kind that cannot come here");
    }
    this.#control = control;
    return this.goTo(this.#readHeader);
  }

  #readHeader(input: Input): Step {
    const control = this.#control;
    const headerSize = control < Control.Lzma ? 2 : control < Control.NewProperties ? 4 : 5;
    this.#checkRoom(input, headerSize - this.#field.length);
    const header = this.#field.gather(input, headerSize);
    if (!header) return "needs-input";
    const size = (header[0] << 8) + header[1] + 1;
    const inputSize = control < Control.Lzma ? size : (header[2] << 8) + header[3] + 1;
    this.#checkRoom(input, inputSize);
    if (control < Control.Lzma) {
      this.#storedLeft = size;
      return this.goTo(this.#readStored);
    }
    if (control >= Control.NewProperties) {
      this.#properties = header[4];
      this.#leastControl = Control.Lzma;
      if (header[4] >= PROPERTIES_END || literalBits(header[4]) > MAX_LITERAL_BITS) {
        throw this.#fault("has invalid properties");
      }
    }
    if (control >= Control.NewModel) resetModel(this.#window, this.#properties);
    this.#data = new LzmaData("xz", this.#window, ((control & 0x1f) << 16) + size, input.position + inputSize);
    return this.goTo(this.#readLzma);
  }

  #readStored(input: Input): Step {
    if (this.#storedLeft === 0) return this.goTo(this.#readControl);
    if (input.available === 0) return "needs-input";
    const piece = takeView(input, this.#storedLeft);
    this.#storedLeft -= piece.length;
    const arena = this.#window.prepare(piece.length);
    arena.bytes.set(piece, this.#window.output);
    return this.#window.commit(arena, piece.length);
  }

  #readLzma(input: Input): Step {
    const step = this.#data.step(input);
    return step === "done" ? this.goTo(this.#readControl) : step;
  }
}
