import { COPY_SLACK } from "../../abi/layout.js";
import { Flag, type Form, HEAP_START, MAX_EXPANSION, MAX_INPUT_SIZE } from "../../abi/text.js";
import { checkChoice } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import type { OutputLimitOptions } from "../../base/collector.js";
import type { WarningOptions } from "../../base/errors.js";
import type { Codec, Step } from "../../codec/codec.js";
import type { Input } from "../../codec/input.js";
import { Workspace } from "../../wasm/workspace.js";
import { BYTE_ORDER_MARKS, detectForm, type Encoding, formOf, startsWithMark } from "./encodings.js";
import { type Conversion, convert, textKernel } from "./kernel.js";

/** The option of everything that reads text. */
export interface ErrorModeOptions {
  /** What invalid input does: `"throw"`, the default, or become U+FFFD as in `TextDecoder`. */
  errors?: "throw" | "replace";
}

/** The options of everything that transcodes. */
export interface TranscodeOptions extends ErrorModeOptions, OutputLimitOptions, WarningOptions {
  /** Default: `"utf-8"`. `"auto"` goes by the byte-order mark, and is UTF-8 if there is none. */
  from?: Encoding | "auto";
  /** Default: `"utf-8"`. */
  to?: Encoding;
  /** A byte-order mark at the start is converted (`"keep"`, the default), dropped, or written whether it was there or not. */
  bom?: "keep" | "strip" | "add";
}

export function errorFlags({ errors = "throw" }: ErrorModeOptions): number {
  return checkChoice(errors, "errors", ["throw", "replace"]) === "replace" ? Flag.Replace : 0;
}

const outputRoom = (inputSize: number) => MAX_EXPANSION * Math.min(inputSize, MAX_INPUT_SIZE) + COPY_SLACK;

export class TranscodeCodec implements Codec {
  readonly format = "text";
  /** In WTF-8, a lead surrogate and the three bytes that may be a trail. */
  readonly lookAhead = 6;
  readonly workingMemory = HEAP_START + outputRoom(MAX_INPUT_SIZE);
  readonly workspace = new Workspace(textKernel);
  readonly place = "a character";
  /** Set once the start of the input has been dealt with. */
  conversion: Conversion | undefined;
  readonly #options: TranscodeOptions;
  readonly #from: Form | undefined;
  readonly #to: Form;
  readonly #flags: number;
  readonly #bom: TranscodeOptions["bom"];

  constructor(options: TranscodeOptions) {
    const { from = "utf-8", to = "utf-8", bom = "keep" } = options;
    this.#options = options;
    this.#from = String(from).toLowerCase() === "auto" ? undefined : formOf(from, "from");
    this.#to = formOf(to, "to");
    this.#flags = errorFlags(options);
    this.#bom = checkChoice(bom, "bom", ["keep", "strip", "add"]);
  }

  step(input: Input): Step {
    if (!this.conversion) return this.#start(input);
    const { available } = input;
    if (available === 0) return input.last ? "done" : "needs-input";
    const arena = this.workspace.reserve(outputRoom(available));
    const { start } = this.workspace;
    const length = convert(arena, input, start, this.conversion);
    return input.available === available ? "needs-input" : arena.bytes.subarray(start, start + length);
  }

  /** Settles the encoding, and deals with the byte-order mark. */
  #start(input: Input): Step {
    const from = this.#from ?? detectForm(input, this.#flags === 0, this.#options);
    if (from === undefined) return "needs-input";
    const dropsMark = this.#bom !== "keep" && startsWithMark(input, BYTE_ORDER_MARKS[from]);
    if (dropsMark === undefined) return "needs-input";
    if (dropsMark) input.toss(BYTE_ORDER_MARKS[from].length);
    this.conversion = { from, to: this.#to, flags: this.#flags };
    return this.#bom === "add" ? Uint8Array.from(BYTE_ORDER_MARKS[this.#to]) : NO_BYTES;
  }
}
