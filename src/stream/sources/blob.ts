import type { PositionalSource } from "./positional.js";

export function blobAt(blob: Blob): PositionalSource {
  return {
    size: blob.size,
    readAt: async (position, count) => new Uint8Array(await blob.slice(position, position + count).arrayBuffer()),
  };
}
