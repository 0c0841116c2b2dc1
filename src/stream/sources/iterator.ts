import type { ReaderOptions } from "../options.js";
import { type ChunkSource, chunkOf } from "./chunk-source.js";

export function iteratorSource(
  iterator: Iterator<unknown> | AsyncIterator<unknown>,
  { leaveOpen }: ReaderOptions,
): ChunkSource {
  return {
    pull() {
      const result = iterator.next();
      return "then" in result ? Promise.resolve(result).then(chunkOf) : chunkOf(result);
    },
    async close(busy) {
      if (leaveOpen) return;
      // An async generator answers `return` only after the `next` that it is stuck in.
      const returned = Promise.resolve(iterator.return?.());
      if (busy) returned.catch(() => {});
      else await returned;
    },
  };
}
