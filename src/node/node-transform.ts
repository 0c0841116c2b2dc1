import { Duplex } from "node:stream";
import type { Decoder } from "../io/decoder.js";
import { Pump } from "../io/pump.js";

/**
 * Wraps a Decoder for `stream.pipeline` and `pipe`. Output is made only as it is read, however far a chunk expands; a
 * `Transform` would have to queue all of it, so this is a `Duplex`.
 *
 * @example
 * await pipeline(createReadStream("log.zst"), toNodeTransform(new ZstdDecoder()), createWriteStream("log"));
 */
export function toNodeTransform(decoder: Decoder): Duplex {
  const pump = new Pump(decoder);
  const stream: Duplex = new Duplex({
    write: (chunk, _encoding, done) => void pump.write(chunk).then(() => done(), done),
    final: (done) => void pump.end().then(() => done(), done),
    read: () =>
      void pump.read().then(
        (chunk) => stream.push(chunk),
        (error) => stream.destroy(error),
      ),
    destroy(error, done) {
      pump.fail(error ?? new Error("the stream was destroyed"));
      done(error);
    },
  });
  // Like a Transform, it fills its buffer even before anything reads.
  stream.read(0);
  return stream;
}
