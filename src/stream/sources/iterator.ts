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
      if (!busy) return void (await iterator.return?.());
      // A generator refuses `return` from within itself, and an async one answers only after the `next` that it is stuck in.
      Promise.resolve()
        .then(() => iterator.return?.())
        .catch(() => {});
    },
  };
}
