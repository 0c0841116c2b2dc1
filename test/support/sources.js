import { chunksOf } from "./bytes.js";

/** An async source that records what is done to it. After its chunks it ends, or does `atEnd`. */
export function spySource(chunks, atEnd = () => ({ done: true })) {
  const iterator = chunks[Symbol.iterator]();
  const spy = {
    bytesPulled: 0,
    closed: false,
    [Symbol.asyncIterator]: () => ({
      async next() {
        const result = iterator.next();
        if (result.done) return atEnd();
        spy.bytesPulled += result.value.length;
        return result;
      },
      async return() {
        spy.closed = true;
        return { done: true };
      },
    }),
  };
  return spy;
}

/** An `atEnd` for a source that goes quiet, as an open socket does. */
export const stall = () => new Promise(() => {});

/** Gives every chunk in the same array, and scribbles over it in between. */
export async function* reusingSource(bytes, size) {
  const buffer = new Uint8Array(size);
  for (const chunk of chunksOf(bytes, size)) {
    buffer.set(chunk);
    yield buffer.subarray(0, chunk.length);
    buffer.fill(0xaa);
  }
}

/** Lets timers and everything that is queued run. */
export const settle = (milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds));
