import binary from "../../../build/xz.wasm";
import { type Check, type FilterId, HEAP_START, INPUT, STATE_SIZE, type Status } from "../../abi/xz.js";
import { Kernel } from "../../wasm/kernel.js";

/** See assembly/xz. */
export interface XzExports {
  resetModel(literalCoders: number, lc: number, lp: number, pb: number): void;
  setWindow(
    literalCoders: number,
    ring: number,
    lapLength: number,
    output: number,
    historyLength: number,
    dictionarySize: number,
  ): void;
  decode(size: number, left: number, isSizeKnown: boolean, mayHaveMarker: boolean): Status;
  consumed(): number;
  producedFrom(output: number): number;
  startBlock(): void;
  unfilter(index: number, id: FilterId, parameter: number, start: number, end: number): number;
  updateCheck(check: Check, start: number, length: number): void;
  finishCheck(check: Check): void;
  crc32(crc: number, start: number, length: number): number;
}

export const xzKernel = /* @__PURE__ */ new Kernel<XzExports>({
  format: "xz",
  binary,
  stateSize: STATE_SIZE,
  heapStart: HEAP_START,
  // Room for the 8 MiB dictionary of the default level.
  homeHeapSize: 12 << 20,
});

/** Continues a CRC-32 over a header or a field. */
export function crc32(field: ArrayLike<number>, crc = 0): number {
  const { bytes, exports } = xzKernel.home;
  bytes.set(field, INPUT);
  return exports.crc32(crc, INPUT, field.length) >>> 0;
}
