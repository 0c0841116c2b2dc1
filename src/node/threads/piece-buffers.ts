import { costOf } from "./budget.js";

/** A new buffer has this much to spare, so that it fits the next pieces too. */
const SLACK = 1.25;

/** A piece's input, and room for its output, in one buffer that can move to a worker and back. */
export interface PieceBuffer {
  /** It begins the buffer. */
  bytes: Uint8Array<ArrayBuffer>;
  room: Uint8Array<ArrayBuffer>;
}

/** Uses buffers again, since new memory costs page faults and collections. */
export class PieceBuffers {
  readonly #spares: ArrayBuffer[] = [];

  /** An earlier piece's buffer serves, unless it is more than this one is charged. If none does, one is let go of. */
  take(inputSize: number, outputSize: number): PieceBuffer {
    const size = inputSize + outputSize;
    const fits = ({ byteLength }: ArrayBuffer) => byteLength >= size && byteLength <= costOf(inputSize, outputSize);
    const [spare] = this.#spares.splice(Math.max(this.#spares.findIndex(fits), 0), 1);
    const buffer = spare && fits(spare) ? spare : new ArrayBuffer(Math.ceil(SLACK * size));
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
