// Transfer and content codings (RFC 9110, 8.4.1; RFC 9659).

import { MIB } from "../../base/bytes.js";
import { CodecError, type CodecFormat, type WarningOptions } from "../../base/errors.js";
import { type Codec, MAX_STEP_SIZE, NO_WORKSPACE, type Step } from "../../codec/codec.js";
import { type Input, takeView } from "../../codec/input.js";
import { GzipCodec } from "../gzip/gzip-codec.js";
import { InflateCodec } from "../gzip/inflate-codec.js";
import { ZstdCodec } from "../zstd/codec.js";

export interface CodingOptions extends WarningOptions {
  /** The largest zstd window to accept. Default: 8 MiB, which is all that HTTP allows. */
  maxWindowSize?: number;
}

const DEFAULT_MAX_WINDOW_SIZE = 8 * MIB;

/** Passes a body through, or refuses it if it has any bytes of an `unsupported` coding. */
export class IdentityCodec implements Codec {
  readonly format = "http";
  readonly lookAhead = 1;
  readonly workingMemory = 0;
  readonly workspace = NO_WORKSPACE;
  readonly place = "a body";
  readonly #unsupported: string | undefined;

  constructor(unsupported?: string) {
    this.#unsupported = unsupported;
  }

  step(input: Input): Step {
    if (input.available === 0) return input.last ? "done" : "needs-input";
    if (this.#unsupported === undefined) return takeView(input, MAX_STEP_SIZE);
    const message = `the coding ${JSON.stringify(this.#unsupported)} is not supported, and no decoder is given for it; decode: false gives its bytes`;
    throw new CodecError("UNSUPPORTED", message, { format: "http" });
  }
}

/** Makes a codec fit a body: servers label empty ones as compressed, and the framing must be read to its end. */
class BodyCodec implements Codec {
  readonly lookAhead: number;
  readonly workingMemory: number;
  readonly workspace: Codec["workspace"];
  readonly #codec: Codec;
  #isDone = false;

  constructor(codec: Codec) {
    this.lookAhead = codec.lookAhead;
    this.workingMemory = codec.workingMemory;
    this.workspace = codec.workspace;
    this.#codec = codec;
  }

  get format(): CodecFormat {
    return this.#codec.format;
  }

  get place(): string {
    return this.#codec.place;
  }

  step(input: Input): Step {
    if (input.position + input.available === 0) return input.last ? "done" : "needs-input";
    if (!this.#isDone) {
      const step = this.#codec.step(input);
      if (step !== "done") return step;
      this.#isDone = true;
    }
    input.toss(input.available);
    return input.last ? "done" : "needs-input";
  }
}

/** The codec that undoes the coding `name`, which is in lower case. */
export function codecFor(name: string, { maxWindowSize = DEFAULT_MAX_WINDOW_SIZE, onWarning }: CodingOptions): Codec {
  if (name === "zstd") return new BodyCodec(new ZstdCodec({ maxWindowSize }));
  if (name === "gzip" || name === "x-gzip") return new BodyCodec(new GzipCodec({ onWarning }));
  // It should be zlib, but some servers send raw deflate.
  if (name === "deflate") return new BodyCodec(new InflateCodec({ onWarning }));
  return new IdentityCodec(name);
}
