import { StagedCodec } from "../../codec/staged-codec.js";
import type { Window } from "./window.js";

/** Enough to tell the next stream from padding or from other data. Longer fields are gathered. */
export const LOOK_AHEAD = 4;

/** The base of the codecs in this folder, which all have the same needs. */
export abstract class WindowCodec extends StagedCodec {
  readonly lookAhead = LOOK_AHEAD;
  readonly workingMemory: number;
  readonly workspace: Window["workspace"];
  protected readonly window: Window;

  constructor(window: Window) {
    super();
    this.window = window;
    this.workspace = window.workspace;
    this.workingMemory = window.workingMemory;
  }
}
