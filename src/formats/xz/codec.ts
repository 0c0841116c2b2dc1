import { checkChoice } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import type { CodecFormat } from "../../base/errors.js";
import type { Codec, Step } from "../../codec/codec.js";
import { type Input, peekView } from "../../codec/input.js";
import { LzipCodec } from "./lzip-codec.js";
import { LzmaCodec } from "./lzma-codec.js";
import type { XzFormat, XzOptions } from "./options.js";
import { isLzip, isXz } from "./signatures.js";
import { LOOK_AHEAD } from "./window-codec.js";
import { XzCodec } from "./xz-codec.js";

/** Becomes the codec that the `format` option or else the first bytes call for. */
export class AnyXzCodec implements Codec {
  readonly lookAhead = LOOK_AHEAD;
  readonly workingMemory: number;
  readonly workspace = { scoped: false, release: () => this.#codec.workspace.release() };
  readonly #options: XzOptions;
  readonly #format: XzFormat | "auto";
  #codec: Codec;
  #isChosen = false;

  constructor(options: XzOptions) {
    this.#options = options;
    this.#format = checkChoice(options.format ?? "auto", "format", ["xz", "lzma", "lzip", "auto"]);
    this.#codec = new XzCodec(options);
    this.workingMemory = this.#codec.workingMemory;
  }

  get format(): CodecFormat {
    return this.#codec.format;
  }

  get place(): string {
    return this.#codec.place;
  }

  get declaredSize(): number | undefined {
    return this.#codec.declaredSize;
  }

  step(input: Input): Step {
    if (this.#isChosen) return this.#codec.step(input);
    const isGuess = this.#format === "auto";
    if (isGuess && input.available < LOOK_AHEAD && !input.last) return "needs-input";
    const head = peekView(input, LOOK_AHEAD);
    const format = isGuess ? (isXz(head) !== false ? "xz" : isLzip(head) !== false ? "lzip" : "lzma") : this.#format;
    if (format === "lzip") this.#codec = new LzipCodec(this.#options);
    if (format === "lzma") this.#codec = new LzmaCodec(this.#options, isGuess);
    this.#codec.workspace.scoped = this.workspace.scoped;
    this.#isChosen = true;
    return NO_BYTES;
  }
}
