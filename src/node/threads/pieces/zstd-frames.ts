// zstd's frames side by side, where a skippable frame before each states its length, as pzstd writes them.
import type { DecompressOptions } from "../../../archive/formats.js";
import { KIB, readLittleEndian } from "../../../base/bytes.js";
import type { Work } from "../../../base/work.js";
import type { Codec, Step, Steps } from "../../../codec/codec.js";
import type { Input } from "../../../codec/input.js";
import { readField } from "../../../codec/read-field.js";
import { ZstdCodec } from "../../../formats/zstd/codec.js";
import { readZstdFrameHeader } from "../../../formats/zstd/frame-header.js";
import { zstdKernel } from "../../../formats/zstd/kernel.js";
import { canHold } from "../budget.js";
import { type Output, replay, type SentOptions, sendOptions } from "../workers/crossing.js";
import { Pool } from "../workers/pool.js";
import { decodeWhole, type PieceInput } from "./piece-task.js";
import { Pieces, type Sharing, scoutOf, skipTo } from "./pieces.js";

/** The skippable frame: this magic number, the length of its payload, and as that payload the next frame's length. */
const PREFIX_MAGIC = 0x184d2a50;
const PREFIX_SIZE = 12;
/** pzstd cuts its input at this many windows. */
const WINDOWS_IN_FRAME = 4;
/** A frame's longest header. */
const HEAD_SIZE = 18;
/** Only its last frame is shorter. Such a frame costs more to send than to decode. */
const MIN_FRAME_OUTPUT = 64 * KIB;

export function* decodeZstdFrame(piece: PieceInput & { options: SentOptions }): Work<Output | undefined> {
  const output = yield* decodeWhole(piece, (options) => new ZstdCodec({ ...options, singleFrame: true }));
  // One without output may hold no frame, but padding, which is valid only where the whole stream ends.
  return output && output.bytes.length >= MIN_FRAME_OUTPUT ? output : undefined;
}

function frameScout(onFrame: (start: number, end: number, maxSize: number) => void): Codec {
  function* walk(input: Input): Steps<"done"> {
    for (;;) {
      const prefix = yield* readField(input, PREFIX_SIZE);
      const [magic, payloadSize, length] = [0, 4, 8].map((at) => readLittleEndian(prefix, at, 4));
      if (magic !== PREFIX_MAGIC || payloadSize !== 4) return "done";
      const start = input.position;
      const { windowSize, contentSize } = readZstdFrameHeader(yield* readField(input, Math.min(length, HEAD_SIZE)));
      const maxSize = contentSize ?? WINDOWS_IN_FRAME * windowSize;
      if (!canHold(length, maxSize)) return "done";
      yield* skipTo(input, start + length);
      onFrame(start, start + length, maxSize);
    }
  }
  return scoutOf(walk);
}

export class ThreadedZstdCodec extends ZstdCodec {
  readonly pieces: Pieces<Output & { end: number }>;
  readonly #options: DecompressOptions;
  #steps: Steps<void> | undefined;

  constructor(options: DecompressOptions, sharing: Sharing) {
    super(options);
    this.#options = options;
    const sent = sendOptions(options);
    const pool = new Pool("decodeZstdFrame", decodeZstdFrame, { zstd: zstdKernel }, sharing.count);
    this.pieces = new Pieces(sharing, pool, (offer) =>
      frameScout((start, end, maxSize) => {
        const decode = async (piece: PieceInput) => {
          const output = await pool.run({ ...piece, options: sent });
          return output && { ...output, end };
        };
        offer({ key: start, start, end, maxSize, decode });
      }),
    );
  }

  static suits(head: Uint8Array): boolean {
    return readLittleEndian(head, 0, 4) === PREFIX_MAGIC;
  }

  get waiting(): Promise<void> | undefined {
    return this.pieces.waiting;
  }

  override step(input: Input): Step {
    this.#steps ??= this.#takeFrames(input);
    return this.#steps.next().value ?? super.step(input);
  }

  /** Only an unbroken row of good results proves that the stated lengths are where the frames really begin. */
  *#takeFrames(input: Input): Steps<void> {
    for (;;) {
      const start = input.position + PREFIX_SIZE;
      const frame = yield* this.pieces.take(start);
      if (!frame) return this.pieces.giveUp();
      while (input.position < start) yield super.step(input);
      yield* replay(frame, this.#options);
      yield* skipTo(input, frame.end);
    }
  }
}
