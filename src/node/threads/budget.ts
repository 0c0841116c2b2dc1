import { totalmem } from "node:os";
import { GIB } from "../../base/bytes.js";

let budget: number | undefined;

/** The most memory that the pieces in flight take together: 1 GiB, or a quarter of what the process may have. */
export function memoryBudget(): number {
  budget ??= Math.min(GIB, totalmem() / 4, (process.constrainedMemory?.() || Infinity) / 4);
  return budget;
}

/** A piece's input in two copies, its output, and a window of up to that size. */
export const costOf = (inputSize: number, outputSize: number): number => 2 * (inputSize + outputSize);

/** Whether the budget has room for two such pieces. A larger one is decoded as a stream, on the calling thread. */
export const canHold = (inputSize: number, outputSize: number): boolean =>
  2 * costOf(inputSize, outputSize) <= memoryBudget();
