import { andThen, type MaybePromise } from "../base/arguments.js";
import { NO_BYTES } from "../base/bytes.js";
import type { OutputLimitOptions } from "../base/collector.js";
import { type Codec, CodecRun } from "../codec/codec.js";
import { ChunkFeed, type LinkSource } from "./chunk-feed.js";
import type { Feed } from "./feed.js";
import type { ReaderOptions } from "./options.js";
import { newFeedOn, type Source } from "./reader.js";

export interface CodecFeedOptions extends ReaderOptions, OutputLimitOptions {
  /** Passes over what follows the stream, so that a decoder that the source comes from makes its last check. */
  drainsSource?: boolean;
}

/**
 * The driver of every codec's Reader: a Feed of what `codec` makes of `source`.
 * @throws CodecError `BUFFER_TOO_SMALL` if the source cannot show the codec's look-ahead.
 */
export function codecFeed(codec: Codec, source: Source | Feed, options: CodecFeedOptions): Feed {
  const { format, lookAhead } = codec;
  const { bufferSize, signal, leaveOpen, maxOutputSize, drainsSource = false } = options;
  const run = new CodecRun(codec, options);
  const open = () => codecSource(codec, run, newFeedOn(source, { leaveOpen, format, lookAhead }), drainsSource);
  return new ChunkFeed(open, { bufferSize, signal, maxOutputSize, format });
}

function codecSource(codec: Codec, run: CodecRun, input: Feed, drainsSource: boolean): LinkSource {
  const finish = () => andThen(drainsSource ? input.skipTo(Infinity) : undefined, () => input.finish());
  return {
    pull(): MaybePromise<Uint8Array | null> {
      for (let wanted = 0; ; wanted = input.available + 1) {
        const pending = codec.waiting ?? input.fill(wanted);
        if (pending) return pending.then(() => NO_BYTES);
        const step = run.step(input);
        if (step === "done") return andThen(finish(), () => null);
        if (step !== "needs-input") return step;
      }
    },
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
}
