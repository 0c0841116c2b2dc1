import { asBytes, hasMethods } from "../../base/arguments.js";
import type { PositionalSource } from "./positional.js";

export function isBlob(source: object): source is Blob {
  return hasMethods<Blob>(source, "slice") && ("arrayBuffer" in source || ("size" in source && "type" in source));
}

export function blobAt(blob: Blob): PositionalSource {
  const { size } = blob;
  return {
    size,
    async readAt(position, count) {
      const bytes = asBytes(await contentOf(blob.slice(position, position + count)), "a Blob's content");
      // A Blob that is a pipe, as Bun has them, claims to be endless.
      const least = size < Infinity ? Math.min(count, size - position) : 0;
      if (bytes.length >= least && bytes.length <= count) return bytes;
      throw new TypeError(`source is a Blob of ${size} bytes, but a slice of ${least} gave ${bytes.length}`);
    },
  };
}

/** jsdom's and React Native's Blobs can be read only by a FileReader. */
function contentOf(blob: Blob): Promise<unknown> {
  if (blob.arrayBuffer) return blob.arrayBuffer();
  if (!globalThis.FileReader) throw new TypeError("source is a Blob with no arrayBuffer(), and there is no FileReader");
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}
