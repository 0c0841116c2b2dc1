// Decoding one piece, on whichever thread the pool gives it to.
import type { DecompressOptions } from "../../../archive/formats.js";
import type { Work } from "../../../base/work.js";
import { type Codec, CodecRun } from "../../../codec/codec.js";
import { ArrayInput } from "../../../codec/input.js";
import type { PieceBuffer } from "../piece-buffers.js";
import { type Notice, type Output, receiveOptions, type SentOptions } from "../workers/crossing.js";

/** What every piece's task is given. It fails rather than make more output than there is room for. */
export interface PieceInput extends PieceBuffer {
  /** Where `bytes` are in the stream. */
  offset: number;
}

export class PieceOutput {
  length = 0;
  readonly #room: Uint8Array<ArrayBuffer>;
  readonly #notices: Notice[] = [];

  constructor({ room }: PieceInput) {
    this.#room = room;
  }

  /** @throws RangeError when there is no more room. */
  readonly append = (chunk: Uint8Array): void => {
    this.#room.set(chunk, this.length);
    this.length += chunk.length;
  };

  readonly note = (name: string, argument: unknown): void =>
    void this.#notices.push({ at: this.length, name, argument });

  finish(): Output {
    return { bytes: this.#room.subarray(0, this.length), notices: this.#notices };
  }
}

/** Runs a codec on `bytes`, which are at `offset` in its stream. Says whether it consumed them all. */
export function* runPiece(codec: Codec, bytes: Uint8Array, offset: number, output: PieceOutput): Work<boolean> {
  const input = new ArrayInput(bytes, true);
  input.position = offset;
  const run = new CodecRun(codec, {});
  try {
    for (let step = run.step(input); typeof step !== "string"; step = run.step(input)) {
      output.append(step);
      yield;
    }
  } finally {
    run.close();
  }
  return input.available === 0;
}

/** The output of a codec that ends exactly where the piece does. */
export function* decodeWhole(
  piece: PieceInput & { options: SentOptions },
  createCodec: (options: DecompressOptions) => Codec,
): Work<Output | undefined> {
  const output = new PieceOutput(piece);
  const codec = createCodec(receiveOptions(piece.options, output.note));
  return (yield* runPiece(codec, piece.bytes, piece.offset, output)) ? output.finish() : undefined;
}
