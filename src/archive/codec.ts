import { BLOCK_SIZE } from "../abi/tar.js";
import { isZeros, NO_BYTES } from "../base/bytes.js";
import { type CodecError, type CodecFormat, truncated } from "../base/errors.js";
import { identify, unknownFormat } from "../base/signatures.js";
import { ByteBuilder } from "../codec/byte-builder.js";
import { type Codec, MAX_STEP_SIZE, NO_WORKSPACE, type Step } from "../codec/codec.js";
import { type Input, peekView, takeView } from "../codec/input.js";
import { GzipCodec, type GzipOptions } from "../formats/gzip/gzip-codec.js";
import { ZstdCodec, type ZstdOptions } from "../formats/zstd/codec.js";
import { detectCompression, detectFormat } from "./detect.js";

/** The options of everything that detects the compression. Each applies if the input is of its format. */
export interface DecompressOptions extends ZstdOptions, GzipOptions {}

/** An uncompressed tar archive, which passes through once its first block has shown what it is. */
class PlainTarCodec implements Codec {
  readonly format = "stream";
  readonly lookAhead = 1;
  readonly workingMemory = BLOCK_SIZE;
  readonly workspace = NO_WORKSPACE;
  readonly place = "a header";
  readonly #head = new ByteBuilder();
  #isEmptyArchive: boolean | undefined;

  step(input: Input): Step {
    if (this.#isEmptyArchive === undefined) return this.#readFirstBlock(input);
    if (input.available === 0) return input.last ? "done" : "needs-input";
    const chunk = takeView(input, MAX_STEP_SIZE);
    // Many files begin with zeros, and they are not empty archives.
    if (this.#isEmptyArchive && !isZeros(chunk)) throw unknown(new Uint8Array(1));
    return chunk;
  }

  #readFirstBlock(input: Input): Step {
    const block = this.#head.gather(input, BLOCK_SIZE);
    if (!block && !input.last) return "needs-input";
    if (!block && identify(this.#head.view()) === "a tar archive") throw truncated("tar", input.position, this.place);
    if (!block || !detectFormat(block)) throw unknown(block ?? this.#head.view());
    this.#isEmptyArchive = isZeros(block);
    return block;
  }
}

function unknown(head: Uint8Array): CodecError {
  return unknownFormat("stream", 0, "zstd, gzip or tar data", head);
}

/** Becomes the codec that the input's first bytes call for. */
export class DetectingCodec implements Codec {
  readonly lookAhead: number;
  readonly workingMemory: number;
  readonly workspace = { scoped: false, release: () => this.#chosen?.workspace.release() };
  readonly #codecs: Record<"zstd" | "gzip" | "tar", Codec>;
  #chosen: Codec | undefined;

  constructor(options: DecompressOptions) {
    this.#codecs = { zstd: new ZstdCodec(options), gzip: new GzipCodec(options), tar: new PlainTarCodec() };
    const codecs = Object.values(this.#codecs);
    this.lookAhead = Math.max(...codecs.map((codec) => codec.lookAhead));
    this.workingMemory = Math.max(...codecs.map((codec) => codec.workingMemory));
  }

  get format(): CodecFormat {
    return this.#chosen?.format ?? "stream";
  }

  get place(): string {
    return this.#chosen?.place ?? "a header";
  }

  get declaredSize(): number | undefined {
    return this.#chosen?.declaredSize;
  }

  step(input: Input): Step {
    if (this.#chosen) return this.#chosen.step(input);
    if (input.available < this.lookAhead && !input.last) return "needs-input";
    this.#chosen = this.#codecs[detectCompression(peekView(input)) ?? "tar"];
    this.#chosen.workspace.scoped = this.workspace.scoped;
    return NO_BYTES;
  }
}
