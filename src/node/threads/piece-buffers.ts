import { MIB } from "../../base/bytes.js";

/** Pages that are never written cost nothing, and buffers of few sizes are the easiest to use again. */
const SIZE_STEP = 4 * MIB;

/** A piece's input, and room for its output, in one buffer that can move to a worker and back. */
export interface PieceBuffer {
  /** It begins the buffer. */
  bytes: Uint8Array<ArrayBuffer>;
  room: Uint8Array<ArrayBuffer>;
}

/** Uses buffers again, since new memory costs page faults and collections: a third of the time of zstd's frames. */
export class PieceBuffers {
  readonly #spares: ArrayBuffer[] = [];

  /** An earlier piece's buffer serves, unless it is far more than this one is charged. */
  take(inputSize: number, outputSize: number): PieceBuffer {
    const size = inputSize + outputSize;
    const usual = SIZE_STEP * (1 + Math.ceil(size / SIZE_STEP));
    const spare = this.#spares.pop();
    const buffer = spare && spare.byteLength >= size && spare.byteLength <= 2 * usual ? spare : new ArrayBuffer(usual);
    return { bytes: new Uint8Array(buffer, 0, inputSize), room: new Uint8Array(buffer, inputSize, outputSize) };
  }

  /** `view` is of a buffer that `take` gave, and that nobody needs any more. */
  giveBack(view: Uint8Array<ArrayBuffer> | undefined): void {
    if (view) this.#spares.push(view.buffer);
  }

  clear(): void {
    this.#spares.length = 0;
  }
}
