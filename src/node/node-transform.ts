import { Duplex } from "node:stream";
import type { Decoder } from "../io/decoder.js";

/**
 * Wraps a Decoder for `stream.pipeline` and `pipe`. Output is made only as it is read, however far a chunk expands; a
 * `Transform` would have to queue all of it, so this is a `Duplex`.
 *
 * @example
 * await pipeline(createReadStream("log.zst"), toNodeTransform(new ZstdDecoder()), createWriteStream("log"));
 */
export function toNodeTransform(decoder: Decoder): Duplex {
  /** The output of the write, or of the end, that is under way, and what to call once it is all taken. */
  let job: { output: Iterator<Uint8Array>; done: (error?: Error) => void; isEnd: boolean } | undefined;
  let isWanted = false;

  function pump(): void {
    while (job && isWanted) {
      const { output, done, isEnd } = job;
      let next: IteratorResult<Uint8Array>;
      try {
        next = output.next();
      } catch (error) {
        job = undefined;
        done(error as Error);
        return;
      }
      if (next.done) {
        job = undefined;
        if (isEnd) stream.push(null);
        done();
      } else {
        // Pushing may itself call `read`.
        isWanted = false;
        if (stream.push(next.value)) isWanted = true;
      }
    }
  }

  function start(begin: () => Iterator<Uint8Array>, done: (error?: Error) => void, isEnd: boolean): void {
    try {
      job = { output: begin(), done, isEnd };
    } catch (error) {
      done(error as Error);
      return;
    }
    // Like a Transform, it fills its buffer even before anything reads.
    isWanted ||= stream.readableLength < stream.readableHighWaterMark;
    pump();
  }

  const stream: Duplex = new Duplex({
    write: (chunk, _encoding, done) => start(() => decoder.push(chunk), done, false),
    final: (done) => start(() => decoder.end(), done, true),
    read() {
      isWanted = true;
      pump();
    },
    destroy(error, done) {
      job = undefined;
      decoder.close();
      done(error);
    },
  });
  return stream;
}
