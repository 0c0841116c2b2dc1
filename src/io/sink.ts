import { typeName } from "./arguments.js";

/**
 * Where bytes go: a web or Node stream, a function, or an object with `write`, such as a `FileHandle`. The last two may
 * return a promise, and may take only part of a chunk by giving the count or `{ bytesWritten }`.
 */
export type Sink =
  | WritableStream<Uint8Array<ArrayBuffer>>
  | { write(chunk: Uint8Array<ArrayBuffer>): unknown; close?(): unknown }
  | ((chunk: Uint8Array<ArrayBuffer>) => unknown);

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
  write(chunk: Uint8Array, done: (error?: unknown) => void): unknown;
  end(done: (error?: unknown) => void): unknown;
  destroy(): unknown;
  on(event: "error" | "close", listener: (error?: unknown) => void): unknown;
  off(event: "error" | "close", listener: (error?: unknown) => void): unknown;
}

export function sinkWriterOf(sink: Sink): SinkWriter {
  if (typeof sink === "function") return plainWriter({ write: sink });
  if (typeof sink === "object" && sink !== null) {
    if ("getWriter" in sink) return webStreamWriter(sink);
    if ("write" in sink && "destroy" in sink && "on" in sink) return nodeStreamWriter(sink as unknown as NodeWritable);
    if ("write" in sink) return plainWriter(sink);
  }
  throw new TypeError(`sink must be a writable stream, a function or an object with write(), not ${typeName(sink)}`);
}

function webStreamWriter(stream: WritableStream<Uint8Array<ArrayBuffer>>): SinkWriter {
  const writer = stream.getWriter();
  return {
    write: (chunk) => writer.write(chunk),
    end: () => writer.close(),
    abort: (error) => void writer.abort(error).catch(() => {}),
    release: () => writer.releaseLock(),
  };
}

function nodeStreamWriter(stream: NodeWritable): SinkWriter {
  let failure: unknown;
  let interrupt: ((error: unknown) => void) | undefined;
  // A destroyed stream may never call back.
  const onStop = (error?: unknown) => {
    failure ??= error instanceof Error ? error : new Error("the sink closed before all was written");
    interrupt?.(failure);
  };
  const call = (start: (done: (error?: unknown) => void) => void) =>
    new Promise<void>((resolve, reject) => {
      if (failure) return reject(failure);
      interrupt = reject;
      start((error) => (error ? onStop(error) : resolve()));
    });
  stream.on("error", onStop);
  stream.on("close", onStop);
  return {
    write: (chunk) => call((done) => stream.write(chunk, done)),
    end: () => call((done) => stream.end(done)),
    abort: () => void stream.destroy(),
    release() {
      // A failed write's "error" event comes after its callback, and must still be heard.
      if (!failure) stream.off("error", onStop);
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
        rest = rest.subarray(taken);
      }
    },
    end: async () => void (await sink.close?.()),
    abort() {},
    release() {},
  };
}
