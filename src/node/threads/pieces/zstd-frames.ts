// zstd's frames side by side, where a skippable frame before each states its length, as pzstd writes them.
import type { DecompressOptions } from "../../../archive/formats.js";
import { KIB, MIB, readLittleEndian } from "../../../base/bytes.js";
import { ByteBuilder } from "../../../codec/byte-builder.js";
import type { Codec, Step, Steps } from "../../../codec/codec.js";
import type { Input } from "../../../codec/input.js";
import { ZstdCodec } from "../../../formats/zstd/codec.js";
import type { Feed } from "../../../stream/feed.js";
import { canHold } from "../budget.js";
import { type Output, replay, type SentOptions, sendOptions } from "../workers/crossing.js";
import type { Pool } from "../workers/pool.js";
import { decodeWhole, type PieceInput } from "./piece-task.js";
import { Pieces, scoutOf, skipTo } from "./pieces.js";

/** The skippable frame: this magic number, the length of its payload, and as that payload the next frame's length. */
const PREFIX_MAGIC = 0x184d2a50;
const PREFIX_SIZE = 12;
/** pzstd cuts at four windows, which is this much at level 19. */
const MAX_FRAME_OUTPUT = 32 * MIB;
/** Only its last frame is shorter. Such a frame costs more to send than to decode. */
const MIN_FRAME_OUTPUT = 64 * KIB;

export function decodeZstdFrame(piece: PieceInput & { options: SentOptions }): Output | undefined {
  const output = decodeWhole(piece, (options) => new ZstdCodec({ ...options, singleFrame: true }));
  // One without output may hold no frame, but padding, which is valid only where the whole stream ends.
  return output && output.bytes.length >= MIN_FRAME_OUTPUT ? output : undefined;
}

function frameScout(onFrame: (start: number, end: number) => void): Codec {
  function* walk(input: Input): Steps<"done"> {
    for (const field = new ByteBuilder(); ; ) {
      const prefix = field.gather(input, PREFIX_SIZE);
      if (!prefix) {
        yield "needs-input";
        continue;
      }
      const [magic, payloadSize, length] = [0, 4, 8].map((at) => readLittleEndian(prefix, at, 4));
      if (magic !== PREFIX_MAGIC || payloadSize !== 4 || !canHold(length, MAX_FRAME_OUTPUT)) return "done";
      const start = input.position;
      yield* skipTo(input, start + length);
      onFrame(start, start + length);
    }
  }
  return scoutOf(walk);
}

export class ThreadedZstdCodec extends ZstdCodec {
  readonly pieces: Pieces<Output & { end: number }>;
  readonly #options: DecompressOptions;
  #steps: Steps<void> | undefined;

  constructor(options: DecompressOptions, input: Feed, pool: Pool, minInputSize: number) {
    super(options);
    this.#options = options;
    const sent = sendOptions(options);
    this.pieces = new Pieces(input, pool, minInputSize, (offer) =>
      frameScout((start, end) => {
        const decode = async (piece: PieceInput) => {
          const output = await pool.run("decodeZstdFrame", { ...piece, options: sent });
          return output && { ...output, end };
        };
        offer({ key: start, start, end, maxSize: MAX_FRAME_OUTPUT, decode });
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
