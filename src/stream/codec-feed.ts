import type { MaybePromise } from "../base/arguments.js";
import { NO_BYTES } from "../base/bytes.js";
import type { OutputLimitOptions } from "../base/collector.js";
import { type Codec, CodecRun } from "../codec/codec.js";
import { ChunkFeed, type ChunkSource } from "./chunk-feed.js";
import type { Feed, ReaderOptions } from "./feed.js";
import { feedOf, type Source } from "./reader.js";

/** Asked before each step. It holds the work back by giving a promise. */
export type Pace = () => Promise<void> | undefined;

/**
 * The driver of every codec's Reader: a Feed of what `codec` makes of `source`.
 * @throws CodecError `BUFFER_TOO_SMALL` if the source cannot show the codec's look-ahead.
 */
export function codecFeed(
  codec: Codec,
  source: Source | Feed,
  options: ReaderOptions & OutputLimitOptions,
  pace?: Pace,
): Feed {
  const run = new CodecRun(codec, options);
  const input = feedOf(source, options);
  input.requireCapacity(codec.lookAhead, codec.format);
  const closeInput = () => (input.staysOpenUnder(options) ? undefined : input.close());

  // What follows the stream stays in a Reader that the caller holds; any other source is of no more use.
  const finish = () => {
    input.onStop = undefined;
    return input.exclusive ? input.finish().then(() => null) : null;
  };

  const pull = (): MaybePromise<Uint8Array | null> => {
    for (let wanted = 0; ; wanted = input.available + 1) {
      const pending = pace?.() ?? input.fill(wanted);
      if (pending) return pending.then(() => NO_BYTES);
      const step = run.step(input);
      if (typeof step !== "string") return step;
      if (step === "done") return finish();
    }
  };

  const chunks: ChunkSource = {
    pull,
    close: closeInput,
    free: () => run.close(),
    parent: input,
    decoded: true,
    get needs() {
      return {
        minSourceBuffer: codec.lookAhead,
        workingMemory: codec.workingMemory + input.requirements.workingMemory,
      };
    },
  };
  return new ChunkFeed(chunks, { ...options, format: codec.format });
}
