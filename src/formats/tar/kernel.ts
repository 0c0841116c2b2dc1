import binary from "../../../build/tar.wasm";
import { BLOCK_SIZE, HEADER, HEAP_START, Kind, type PaxKey, RESULTS, Result } from "../../abi/tar.js";
import type { Arena } from "../../wasm/arena.js";
import { Kernel } from "../../wasm/kernel.js";

/** See assembly/tar/index.ts. */
export interface TarExports {
  checkBlock(): Kind;
  readHeader(paxSize: number, longPathEnd: number): Kind;
  readNumber(start: number, end: number): number;
  readPaxRecord(start: number, end: number): PaxKey;
}

export const tarKernel = /* @__PURE__ */ new Kernel<TarExports>({
  format: "tar",
  binary,
  stateSize: 0,
  heapStart: HEAP_START,
  homeHeapSize: 1 << 20,
});

let homeResults: Float64Array | undefined;

/** What the kernel's last call reported, indexed by `Result`. */
export function resultsOf(arena: Arena<TarExports>): Float64Array {
  if (homeResults && arena === tarKernel.home) return homeResults;
  const results = new Float64Array(arena.bytes.buffer, RESULTS, Result.Number + 1);
  if (arena === tarKernel.home) homeResults = results;
  return results;
}

/** Puts the block at `start` where the kernel reads it. */
export function stageBlock(bytes: Uint8Array, start = 0): Arena<TarExports> {
  const { home } = tarKernel;
  home.bytes.set(bytes.subarray(start, start + BLOCK_SIZE), HEADER);
  return home;
}

/** Whether `bytes` begin with a header whose checksum is right. That is all that marks the oldest archives. */
export function startsWithHeader(bytes: Uint8Array): boolean {
  return bytes.length >= BLOCK_SIZE && stageBlock(bytes).exports.checkBlock() === Kind.File;
}
