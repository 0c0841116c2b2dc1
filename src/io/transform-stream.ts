import type { Bytes } from "./arguments.js";
import type { Decoder } from "./decoder.js";

/**
 * Wraps a Decoder for `pipeThrough`. Output is made only as it is read, which a `TransformStream` object cannot do: its
 * `transform` would have to queue all that a chunk expands to. So this is a pair of streams, as `DecompressionStream` is.
 *
 * @example
 * const text = await new Response(response.body.pipeThrough(toTransformStream(new ZstdDecoder()))).text();
 */
export function toTransformStream(decoder: Decoder): ReadableWritablePair<Uint8Array<ArrayBuffer>, Bytes> {
  // Carries the input across, and with it backpressure, errors and cancellation in both directions.
  const { readable: input, writable } = new TransformStream<Bytes, Bytes>(undefined, undefined, { highWaterMark: 1 });
  const reader = input.getReader();
  let output: Iterator<Uint8Array<ArrayBuffer>> | undefined;
  let ended = false;

  const cancel = (reason: unknown) => {
    decoder.close();
    reader.cancel(reason).catch(() => {});
  };
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>) => {
    try {
      for (;;) {
        const next = output?.next();
        if (next && !next.done) return controller.enqueue(next.value);
        if (ended) return controller.close();
        const { done, value } = await reader.read();
        ended = done;
        output = done ? decoder.end() : decoder.push(value);
      }
    } catch (error) {
      cancel(error);
      throw error;
    }
  };
  return { readable: new ReadableStream({ pull, cancel }, { highWaterMark: 0 }), writable };
}
