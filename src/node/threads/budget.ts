import { totalmem } from "node:os";
import { GIB } from "../../base/bytes.js";

let budget: number | undefined;

/** The most memory that the pieces in flight take together: 1 GiB, or a quarter of what the process may have. */
export function memoryBudget(): number {
  budget ??= Math.min(GIB, totalmem() / 4, (process.constrainedMemory?.() || Infinity) / 4);
  return budget;
}

/** Beyond one piece for each worker: one that waits for a worker, and one whose output is being used. */
export const SPARE_PIECES = 2;
