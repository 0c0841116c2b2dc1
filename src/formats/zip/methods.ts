// Compression methods (APPNOTE 4.4.5). `millrace/zip` has those that inflate can do, and `openArchive` adds the rest.
import { type Codec, MAX_STEP_SIZE, NO_WORKSPACE, type Step } from "../../codec/codec.js";
import { type Input, takeView } from "../../codec/input.js";
import { Inflater } from "../gzip/inflater.js";
import type { CentralHeader } from "./central-header.js";

/** Decodes one entry's data, which is all of its input. */
export interface MethodCodec extends Pick<Codec, "workspace" | "step"> {
  /** The CRC-32 of its output so far, if it has that cheaply. */
  readonly crc32?: number;
}

/** Gives the codec for an entry's method, if there is one. */
export type Methods = (header: CentralHeader) => MethodCodec | undefined;

export const Method = { stored: 0, deflate: 8, deflate64: 9, bzip2: 12, lzma: 14, zstd: 93, xz: 95 } as const;

const NAMES: Record<number, string> = {
  0: "stored",
  1: "shrink",
  6: "implode",
  8: "deflate",
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
  96: "JPEG",
  97: "WavPack",
  98: "PPMd",
  99: "AES",
};

export const methodName = (method: number): string => NAMES[method] ?? `method ${method}`;

export const STORED: MethodCodec = {
  workspace: NO_WORKSPACE,
  step: (input) => (input.available > 0 ? takeView(input, MAX_STEP_SIZE) : input.last ? "done" : "needs-input"),
};

class DeflateCodec implements MethodCodec {
  readonly workspace: Codec["workspace"];
  readonly #inflater: Inflater;
  #isStarted = false;

  constructor({ method, size }: CentralHeader) {
    this.#inflater = new Inflater(method === Method.deflate64, size);
    this.workspace = this.#inflater.workspace;
  }

  get crc32(): number {
    return this.#inflater.checksum;
  }

  step(input: Input): Step {
    if (!this.#isStarted) this.#inflater.start("crc32");
    this.#isStarted = true;
    return this.#inflater.step(input, "deflate");
  }
}

export const basicMethods: Methods = (header) => {
  const { method, size, compressedSize } = header;
  // Some writers name a method for an empty file, and store nothing.
  if (method === Method.stored || size + compressedSize === 0) return STORED;
  return method === Method.deflate || method === Method.deflate64 ? new DeflateCodec(header) : undefined;
};
