import type { Codec, Step, Steps } from "../../codec/codec.js";
import type { Input } from "../../codec/input.js";
import { LOOK_AHEAD } from "./fields.js";
import type { LzmaOptions, XzFormat } from "./options.js";
import { Window } from "./window.js";

/** The base of the codecs in this folder, which all have the same needs. Each is a generator of its steps. */
export abstract class WindowCodec implements Codec {
  format: XzFormat = "xz";
  place = "the compressed data";
  declaredSize = 0;
  readonly lookAhead = LOOK_AHEAD;
  readonly workingMemory: number;
  readonly workspace: Window["workspace"];
  readonly options: LzmaOptions;
  readonly window: Window;
  #steps: Steps<"done"> | undefined;

  constructor(options: LzmaOptions, window = new Window(options)) {
    this.options = options;
    this.window = window;
    this.workspace = window.workspace;
    this.workingMemory = window.workingMemory;
  }

  step(input: Input): Step {
    this.#steps ??= this.read(input);
    return this.#steps.next().value;
  }

  protected abstract read(input: Input): Steps<"done">;
}
