import type { PositionalSource } from "./positional.js";

export function bytesAt(bytes: Uint8Array): PositionalSource {
  return {
    size: bytes.length,
    readAt: (position, count) => bytes.subarray(position, position + count),
    isImmediate: true,
    isInMemory: true,
  };
}
