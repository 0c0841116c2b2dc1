import { totalmem } from "node:os";
import { GIB, MIB } from "../../base/bytes.js";

let budget: number | undefined;

/** The most memory that the pieces in flight take together: 1 GiB, or a quarter of what the process may have. */
export function memoryBudget(): number {
  budget ??= Math.min(GIB, totalmem() / 4, (process.constrainedMemory?.() || Infinity) / 4);
  return budget;
}

/** Beyond one piece for each worker: one that waits for a worker, and one whose output is being used. */
export const SPARE_PIECES = 2;

/** A piece's input in two copies, its output, and a window of up to that size. */
export const costOf = (inputSize: number, outputSize: number): number => 2 * (inputSize + outputSize);

/** Whether the budget has room for two such pieces. A larger one is decoded as a stream, on the calling thread. */
export const canHold = (inputSize: number, outputSize: number): boolean =>
  2 * costOf(inputSize, outputSize) <= memoryBudget();

/** Pages that are never written cost nothing, and buffers of one size are the easiest to use again. */
const MIN_BUFFER_SIZE = 4 * MIB;

/** Room for a piece's output. An earlier piece's buffer serves again, unless it is far more than this one is charged. */
export function roomFor(size: number, spares: ArrayBuffer[]): Uint8Array<ArrayBuffer> {
  const spare = spares.pop();
  const usual = Math.max(size, MIN_BUFFER_SIZE);
  const fits = spare && spare.byteLength >= size && spare.byteLength <= 2 * usual;
  return new Uint8Array(fits ? spare : new ArrayBuffer(usual), 0, size);
}
