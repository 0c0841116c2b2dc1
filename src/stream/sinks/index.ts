import { checkInteger, typeName } from "../../base/arguments.js";

/**
 * Where bytes go: a web or Node stream, or an object with `write`, such as a `FileHandle`. That may be asynchronous. It
 * gives how many bytes it took, as a number or as `{ bytesWritten }`; if it gives neither, it took them all.
 */
export type Sink =
  WritableStream<Uint8Array<ArrayBuffer>> | { write(chunk: Uint8Array<ArrayBuffer>): unknown; close?(): unknown };

/** Any {@link Sink}, behind one interface. One call is made at a time. */
export interface SinkWriter {
  /** Hands over a chunk that the sink may keep, and resolves when the sink has taken all of it. */
  write(chunk: Uint8Array<ArrayBuffer>): Promise<void>;
  /** Ends the sink, and resolves when it is flushed. */
  end(): Promise<void>;
  /** Tells the sink that what it has is not whole. */
  abort(error: unknown): void;
  /** Lets go of the sink, and leaves it open. */
  release(): void;
}

/** The parts of a Node stream that are used, so that this file need not import Node's. */
interface NodeWritable {
  readonly destroyed: boolean;
  readonly closed?: boolean;
  readonly errored?: unknown;
  write(chunk: Uint8Array, done: (error?: unknown) => void): unknown;
  end(done: (error?: unknown) => void): unknown;
  destroy(): unknown;
  on(event: "error" | "close", listener: (error?: unknown) => void): unknown;
  off(event: "error" | "close", listener: (error?: unknown) => void): unknown;
}

/** `onFailure` hears if a stream fails or closes while nothing is being written to it. */
export function sinkWriterOf(sink: Sink, onFailure?: (error: unknown) => void): SinkWriter {
  if (typeof sink === "object" && sink !== null) {
    if ("getWriter" in sink) return webStreamWriter(sink, onFailure);
    if ("destroy" in sink && "on" in sink) return nodeStreamWriter(sink as unknown as NodeWritable, onFailure);
    if ("write" in sink) return plainWriter(sink);
  }
  throw new TypeError(`sink must be a writable stream or an object with write(), not ${typeName(sink)}`);
}

function webStreamWriter(
  stream: WritableStream<Uint8Array<ArrayBuffer>>,
  onFailure?: (error: unknown) => void,
): SinkWriter {
  const writer = stream.getWriter();
  let isReleased = false;
  writer.closed.catch((error) => isReleased || onFailure?.(error));
  return {
    write: (chunk) => writer.write(chunk),
    end: () => writer.close(),
    abort: (error) => void writer.abort(error).catch(() => {}),
    release() {
      isReleased = true;
      writer.releaseLock();
    },
  };
}

function nodeStreamWriter(stream: NodeWritable, onFailure?: (error: unknown) => void): SinkWriter {
  let failure: unknown;
  let isEnding = false;
  let interrupt: ((error: unknown) => void) | undefined;
  // A destroyed stream may never call back.
  const onStop = (error?: unknown) => {
    failure ??= error instanceof Error ? error : new Error("the sink closed before all was written");
    interrupt?.(failure);
    if (!isEnding) onFailure?.(failure);
  };
  const call = (start: (done: (error?: unknown) => void) => void) =>
    new Promise<void>((resolve, reject) => {
      interrupt = reject;
      if (failure) reject(failure);
      else start((error) => (error ? onStop(error) : resolve()));
    });
  stream.on("error", onStop);
  stream.on("close", onStop);
  return {
    write: (chunk) => call((done) => stream.write(chunk, done)),
    async end() {
      isEnding = true;
      await call((done) => stream.end(done));
      // A file is closed after it has finished, and that can fail too.
      if (stream.destroyed && stream.closed === false) await new Promise((resolve) => stream.on("close", resolve));
      if (stream.errored) throw stream.errored;
    },
    abort() {
      isEnding = true;
      stream.destroy();
    },
    release() {
      // An "error" event that is still to come would end the process if nobody heard it.
      if (!failure && !isEnding) stream.off("error", onStop);
      stream.off("close", onStop);
    },
  };
}

function plainWriter(sink: Extract<Sink, { write: unknown }>): SinkWriter {
  return {
    async write(chunk) {
      for (let rest = chunk; rest.length > 0; ) {
        const result = await sink.write(rest);
        const taken = (result as { bytesWritten?: number } | undefined)?.bytesWritten ?? result;
        if (typeof taken !== "number") return;
        // A sink that takes nothing is full for now, and cannot drain unless the event loop runs.
        if (taken === 0) await new Promise((resolve) => setTimeout(resolve));
        rest = rest.subarray(checkInteger(taken, "the count that write() gives", 0, rest.length));
      }
    },
    end: async () => void (await sink.close?.()),
    abort: () => void (async () => sink.close?.())().catch(() => {}),
    release() {},
  };
}
