import binary from "../../../build/http.wasm";
import { HEAP_START, STATE_SIZE, type Status } from "../../abi/http.js";
import { Kernel } from "../../wasm/kernel.js";

/** See assembly/http. */
export interface HttpExports {
  reset(maxLineLength: number, flags: number): void;
  dechunk(size: number, to: number): Status;
  passData(count: number): void;
  consumed(): number;
  outputReached(): number;
  dataLeft(): number;
  lineLength(): number;
  findHeadEnd(size: number, twoBefore: number, allowsBareLf: boolean): number;
}

export const httpKernel = /* @__PURE__ */ new Kernel<HttpExports>({
  format: "http",
  binary,
  stateSize: STATE_SIZE,
  heapStart: HEAP_START,
  homeHeapSize: 2 << 20,
});
