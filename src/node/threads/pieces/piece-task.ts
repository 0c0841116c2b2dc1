// The worker's side of pieces.ts.
import type { DecompressOptions } from "../../../archive/formats.js";
import type { Codec } from "../../../codec/codec.js";
import { ArrayInput } from "../../../codec/input.js";
import { forEachChunk } from "../../../codec/one-shot.js";
import { type Notice, type Output, receiveOptions, type SentOptions } from "../workers/crossing.js";

/** What every piece's task is given. */
export interface PieceInput {
  bytes: Uint8Array;
  /** Where `bytes` are in the stream. */
  offset: number;
  /** For the output. The task fails rather than make more. */
  room: Uint8Array<ArrayBuffer>;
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
export function runPiece(codec: Codec, bytes: Uint8Array, offset: number, output: PieceOutput): boolean {
  const input = new ArrayInput(bytes, true);
  input.position = offset;
  forEachChunk(codec, input, { maxOutputSize: Infinity }, output.append);
  return input.available === 0;
}

/** The output of a codec that ends exactly where the piece does. */
export function decodeWhole(
  piece: PieceInput & { options: SentOptions },
  createCodec: (options: DecompressOptions) => Codec,
): Output | undefined {
  const output = new PieceOutput(piece);
  const codec = createCodec(receiveOptions(piece.options, output.note));
  return runPiece(codec, piece.bytes, piece.offset, output) ? output.finish() : undefined;
}
