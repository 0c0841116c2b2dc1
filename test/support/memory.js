// For the bodies of `inFreshProcess`, which cannot import: measuring memory, and streams that take no disk.
export { readFileSync } from "node:fs";
export { deflateSync, gzipSync } from "node:zlib";
export { peakResidentSize } from "./peak.cjs";
export * from "./tar-builder.js";
export * from "./zstd-builder.js";

export const MIB = 2 ** 20;

/** Collects garbage, and lets finalizers run. */
export async function collect() {
  for (let round = 0; round < 4; round++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** Follows the memories made from now on. Gives a function that tells the sizes of those still alive. */
export function watchMemories() {
  const made = [];
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(descriptor) {
      super(descriptor);
      made.push(new WeakRef(this));
    }
  };
  return (sizeOf = (buffer) => buffer.byteLength) =>
    made.flatMap((memory) => memory.deref() ?? []).map(({ buffer }) => sizeOf(buffer));
}

/** The bytes of the 4 KiB pages that hold anything. The system backs no others. */
export function touchedSize(buffer) {
  const zeros = Buffer.alloc(4096);
  let size = 0;
  for (let at = 0; at < buffer.byteLength; at += 4096)
    if (!zeros.equals(new Uint8Array(buffer, at, 4096))) size += 4096;
  return size;
}

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
