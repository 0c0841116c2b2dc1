// The xz kernel: LZMA, the filters and the checks. LZMA2's chunks, the containers and the window are the facade's work.
import "../common/layout";
import { CHECK, STATE_END } from "./state";

export { crc32, finishCheck, updateCheck } from "./check";
export { unfilter } from "./filters";
export { consumed, decode, producedFrom, resetModel, setWindow } from "./lzma";
// Exported only so that the optimiser does not inline it: V8 allocates registers better in a small function.
export { decodeSymbols } from "./symbols";

/** Starts the check and the filters afresh. */
export function startBlock(): void {
  memory.fill(CHECK, 0, STATE_END - CHECK);
}
