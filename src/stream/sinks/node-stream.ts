import { hasMethods } from "../../base/arguments.js";
import { closedEarly, type Emitter, listen } from "../node-events.js";
import type { FailureListener, SinkWriter } from "./sink-writer.js";

/** The streams of npm, HTTP responses and old-style streams each lack some of these. */
interface NodeWritable extends Emitter {
  readonly writable?: boolean;
  readonly writableEnded?: boolean;
  readonly writableFinished?: boolean;
  readonly writableLength?: number;
  readonly writableCorked?: number;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: unknown;
  readonly _writableState?: { ended?: boolean; finished?: boolean; emitClose?: boolean };
  write(chunk: Uint8Array, done: (error?: unknown) => void): unknown;
  end(done?: (error?: unknown) => void): unknown;
  destroy?(error: unknown): unknown;
}

/** A `FileHandle` has `write` and `on` too. */
export function isNodeWritable(sink: unknown): sink is NodeWritable {
  return hasMethods<NodeWritable>(sink, "write", "on") && ("destroy" in sink || ("pipe" in sink && "end" in sink));
}

/** It goes by events, as `pipeline` does, since many streams and wrappers of them drop their callbacks. */
export function nodeStreamWriter(stream: NodeWritable, onFailure?: FailureListener): SinkWriter {
  const state = stream._writableState;
  // It has the methods of a stream, and calls back, but may have no events.
  const isHandMade = !state && !("pipe" in stream);
  const early = () => stream.errored ?? closedEarly("the sink closed before all was written");
  let failure: unknown;
  let isEnding = false;
  let unansweredWrites = 0;
  let wake: (() => void) | undefined;
  const heard = { drain: false, finish: false, close: false };

  function onError(error: unknown): void {
    failure ??= error ?? early();
    wake?.();
    if (!isEnding) onFailure?.(failure);
  }
  /** All writes share it. Otherwise Node keeps a record of each one that is done at once, until its next tick. */
  function onWritten(error?: unknown): void {
    unansweredWrites--;
    if (error) onError(error);
    else wake?.();
  }
  function hear(event: keyof typeof heard): void {
    heard[event] = true;
    wake?.();
  }
  function onFinish(): void {
    if (isEnding) hear("finish");
    // Someone else has ended it.
    else onError(undefined);
  }
  /** An old-style stream has no "finish": it is done when it ends or closes, having been told to. */
  const isOldAndDone = () => isEnding && !state && stream.writable === false;
  const stopHearingErrors = listen(stream, { error: onError });
  const stopListening = listen(stream, {
    drain: () => hear("drain"),
    finish: onFinish,
    end: () => isOldAndDone() && onFinish(),
    close() {
      if (heard.finish || isOldAndDone()) onFinish();
      else onError(undefined);
      hear("close");
    },
  });

  function until(isDone: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      wake = () => (failure ? reject(failure) : isDone() && resolve());
      wake();
    });
  }
  /** What happened before we listened brings no event. */
  function checkAlive(): void {
    if (stream.errored || stream.destroyed || (!state && stream.writable === false)) failure ??= early();
    if (failure) throw failure;
  }

  return {
    write(chunk) {
      if (stream.writableEnded ?? state?.ended) failure ??= early();
      checkAlive();
      heard.drain = false;
      unansweredWrites++;
      const hasRoom = stream.write(chunk, onWritten);
      // Where a callback is sure to come it is worth the wait: a sink that is left open then has the bytes, or has failed.
      if (
        isHandMade
          ? stream.write.length > 1
          : stream.write.length > 2 && stream.writableLength && !stream.writableCorked
      )
        return until(() => unansweredWrites === 0);
      return failure || hasRoom === false ? until(() => heard.drain) : undefined;
    },
    async end() {
      isEnding = true;
      if (!failure && (stream.writableFinished ?? state?.finished)) return;
      checkAlive();
      if (isHandMade) stream.end((error) => (error ? onError(error) : onFinish()));
      else stream.end();
      await until(() => heard.finish);
      // A file is closed after it has finished, and that can fail too.
      if (stream.destroyed && stream.closed === false && state?.emitClose) await until(() => heard.close);
      if (failure || stream.errored) throw failure ?? stream.errored;
    },
    abort(error) {
      isEnding = true;
      // Without the error, an HTTP/2 peer would take what it has for the whole.
      stream.destroy?.(error);
    },
    release() {
      // An "error" event that is still to come would end the process if nobody heard it.
      if (!failure && !isEnding) stopHearingErrors();
      stopListening();
    },
  };
}
