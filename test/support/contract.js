// The promises that every codec keeps, as one suite. A codec's own test file calls `describeContract`.
import { Reader, toTransformStream } from "millrace";
import { describe, expect, it } from "vitest";
import { asyncChunksOf, chunksOf, join, joinAll } from "./bytes.js";
import { decodeThrough, pushAll, readThrough } from "./drivers.js";
import { errorOf, expectBytes, expectCodecError } from "./expect.js";
import { seededRandom } from "./random.js";
import { reusingSource, settle, spySource, stall } from "./sources.js";

const DESTINATION_SIZES = [1, 2, 7, 64, 65_536];

/** The chunks that come before the error, and the error. */
async function readUntilError(reader) {
  const pieces = [];
  const error = await errorOf(async () => {
    for await (const chunk of reader) pieces.push(chunk);
  });
  return { output: joinAll(pieces), error };
}

/**
 * @param name the codec's name
 * @param codec
 *   - `oneShot(bytes, options)`, `reader(source, options)`, `decoder(options)`: its three faces
 *   - `small`: `{ input, output, wholeAt }` samples of up to a few hundred bytes. `wholeAt(length)` says whether the
 *     input cut to that length is still a whole stream (by default never)
 *   - `large`: an `{ input, output }` sample with several hundred kilobytes of output
 *   - `prompt`: `{ input, output }` pieces of an unfinished stream, each input being enough for its output
 *   - `endless()`: an iterable of the chunks of a stream without end, as compressible as can be
 *   - `delimited`: false if the stream runs to the end of its source, so that nothing can trail it
 */
export function describeContract(name, codec) {
  const { oneShot, reader, decoder, small, large, prompt, endless, delimited = true } = codec;
  const { minSourceBuffer } = reader([]).requirements;

  describe(`${name}: any split, any size`, () => {
    it("decodes in one shot, into an array of its own", () => {
      for (const { input, output } of [...small, large]) {
        const result = oneShot(input);
        expectBytes(result, output);
        expect(result.buffer.byteLength).toBe(output.length);
        expect(result.buffer === input.buffer).toBe(false);
      }
    });

    it("gives the same at every split point", async () => {
      for (const { input, output } of small) {
        for (let at = 0; at <= input.length; at++) {
          const halves = [input.subarray(0, at), input.subarray(at)];
          expectBytes(await reader(halves).bytes(), output, `Reader, split at ${at}`);
          expectBytes(pushAll(decoder(), halves), output, `Decoder, split at ${at}`);
        }
      }
    });

    it("gives the same for random splits of a large input", async () => {
      for (const [seed, maxSize] of [20, 700, 5000, 100_000].entries()) {
        const random = seededRandom(seed);
        expectBytes(await reader(asyncChunksOf(large.input, () => random(maxSize))).bytes(), large.output);
        expectBytes(
          pushAll(
            decoder(),
            chunksOf(large.input, () => random(maxSize)),
          ),
          large.output,
        );
      }
    });

    it.each(DESTINATION_SIZES)("fills destinations of %i bytes", async (size) => {
      for (const { input, output } of size < 7 ? small : [...small, large]) {
        expectBytes(await readThrough(reader(input), size), output);
        for (const inputSize of input === large.input ? [1000] : [1, 3, 1000]) {
          const result = decodeThrough(decoder(), input, inputSize, size);
          expectBytes(result.output, output);
          expect(result.consumed).toBe(input.length);
        }
      }
    });

    it("copes with a source that reuses its buffer", async () => {
      for (const { input, output } of small) {
        for (const size of [1, 2, 3, 5]) expectBytes(await reader(reusingSource(input, size)).bytes(), output);
      }
      const owned = [];
      for await (const chunk of reader(reusingSource(large.input, 997))) owned.push(chunk);
      expectBytes(joinAll(owned), large.output);
    });

    it("keeps output that is not taken from push for the next call", () => {
      const lazy = decoder();
      for (const chunk of chunksOf(large.input, 1000)) lazy.push(chunk);
      expectBytes(joinAll([...lazy.end()]), large.output);
    });

    it("works in pipeThrough", async () => {
      const stream = Reader.from(chunksOf(large.input, 999)).stream().pipeThrough(toTransformStream(decoder()));
      expectBytes(await Reader.from(stream).bytes(), large.output);
    });

    it("keeps interleaved streams apart, and their views intact", async () => {
      const streams = [large, ...small, large].map(({ input, output }, index) => ({
        views: reader(chunksOf(input, input === large.input ? 900 + index : 3)).views(),
        output,
        length: 0,
      }));
      for (let open = streams; open.length > 0; open = open.filter(({ view }) => view)) {
        for (const stream of open) stream.view = (await stream.views.next()).value;
        oneShot(small[0].input);
        for (const stream of open.filter(({ view }) => view)) {
          expectBytes(stream.view, stream.output.subarray(stream.length, stream.length + stream.view.length));
          stream.length += stream.view.length;
        }
      }
      expect(streams.map(({ length }) => length)).toEqual(streams.map(({ output }) => output.length));
    });
  });

  describe(`${name}: stated needs`, () => {
    it("are the same for every input", () => {
      expect(reader(large.input).requirements).toEqual(reader([]).requirements);
      expect(reader([]).requirements.minReadSize).toBe(1);
    });

    it("are enough", async () => {
      for (const { input, output } of small) {
        expectBytes(await reader(Reader.from(input, { bufferSize: minSourceBuffer })).bytes(), output);
      }
      expectBytes(await reader(Reader.from(large.input, { bufferSize: 64 })).bytes(), large.output);
    });

    it.runIf(minSourceBuffer > 1)("are checked when the Reader is made", () => {
      expect(() => reader(Reader.from([], { bufferSize: minSourceBuffer - 1 }))).toThrow(
        expect.objectContaining({ code: "BUFFER_TOO_SMALL", required: minSourceBuffer }),
      );
    });
  });

  describe(`${name}: wrong data is never success`, () => {
    it("reports truncation at every byte, after the good output", async () => {
      for (const { input, output, wholeAt = () => false } of small) {
        for (let length = 0; length < input.length; length++) {
          if (wholeAt(length)) continue;
          const cut = input.subarray(0, length);
          await expectCodecError(() => oneShot(cut), "TRUNCATED");
          await expectCodecError(() => pushAll(decoder(), chunksOf(cut, 1)), "TRUNCATED");
          await expectCodecError(() => decodeThrough(decoder(), cut, 5, 5), "TRUNCATED");
          const partial = await readUntilError(reader(chunksOf(cut, 2)));
          expect(partial.error.code).toBe("TRUNCATED");
          expectBytes(partial.output, output.subarray(0, partial.output.length));
        }
      }
    });

    it("passes the source's error through, and repeats it", async () => {
      const failure = new Error("the disk is on fire");
      const failing = reader(spySource([large.input.subarray(0, 1000)], () => Promise.reject(failure)));
      expect(await errorOf(() => failing.bytes())).toBe(failure);
      expect(await errorOf(() => failing.read(new Uint8Array(1)))).toBe(failure);
    });

    it("repeats a Decoder's error until it is reset", async () => {
      const limited = decoder({ maxOutputSize: large.output.length - 1 });
      const error = await expectCodecError(() => pushAll(limited, [large.input]), "LIMIT_EXCEEDED");
      expect(await errorOf(() => limited.push(small[0].input))).toBe(error);
      limited.reset();
      expectBytes(pushAll(limited, [small[0].input]), small[0].output);
    });
  });

  describe(`${name}: bounded memory`, () => {
    it("makes output only as a slow consumer asks", async () => {
      const source = spySource(endless());
      const slow = reader(source);
      await slow.take(1);
      const { bytesPulled } = source;
      await settle(10);
      expect(source.bytesPulled).toBe(bytesPulled);
      for (let step = 0; step < 50; step++) {
        const count = await slow.fill(1);
        expect(count).toBeLessThanOrEqual(2 ** 20);
        slow.toss(count);
      }
      await slow.close();
    });

    it("holds to maxOutputSize exactly", async () => {
      const maxOutputSize = large.output.length - 1;
      const error = await expectCodecError(() => oneShot(large.input, { maxOutputSize }), "LIMIT_EXCEEDED");
      expect(error).toMatchObject({ option: "maxOutputSize", required: maxOutputSize + 1 });
      expectBytes(oneShot(large.input, { maxOutputSize: maxOutputSize + 1 }), large.output);
      const source = spySource(endless());
      await expectCodecError(() => reader(source, { maxOutputSize }).skip(2 ** 40), "LIMIT_EXCEEDED");
      expect(source.closed).toBe(true);
    });
  });

  describe.runIf(delimited)(`${name}: exact consumption`, () => {
    const trailer = join("the next message");

    it("leaves trailing bytes in the source", async () => {
      for (const { input, output } of [...small, large]) {
        for (const size of input === large.input ? [4099, Infinity] : [1, 2, 3, 5, Infinity]) {
          const source = Reader.from(reusingSource(join(input, trailer), Math.min(size, input.length + 99)));
          expectBytes(await reader(source).bytes(), output);
          expect(source.position).toBe(input.length);
          expectBytes(await source.bytes(), trailer);
        }
      }
    });

    it("says where the stream ended", () => {
      for (const { input } of [...small, large]) {
        expect(decodeThrough(decoder(), join(input, trailer), Infinity, 4096).consumed).toBe(input.length);
      }
    });
  });

  describe(`${name}: prompt output`, () => {
    it("comes from each push", () => {
      const pushed = decoder();
      for (const { input, output } of prompt) expectBytes(joinAll([...pushed.push(input)]), output);
      pushed.close();
    });

    it("comes from a Reader whose source has gone quiet", async () => {
      for (let count = 1; count <= prompt.length; count++) {
        const [input, output] = ["input", "output"].map((key) => joinAll(prompt.slice(0, count).map((p) => p[key])));
        const quiet = reader(spySource(chunksOf(input, 3), stall));
        expectBytes(await quiet.take(output.length), output);
        await quiet.close();
      }
    });
  });

  describe(`${name}: closing`, () => {
    it.each([false, true])("follows an early exit, with leaveOpen %s", async (leaveOpen) => {
      for (const wrap of [(source) => source, (source) => Reader.from(source)]) {
        const source = spySource(endless());
        const left = reader(wrap(source), { leaveOpen });
        for await (const _ of left) break;
        expect(source.closed).toBe(!leaveOpen);
        await expect(left.bytes()).rejects.toThrow(/closed/);
      }
    });

    it("by an abort leaves a lent view intact, and gives no more buffered output", async () => {
      const controller = new AbortController();
      const views = reader(Reader.from(large.input, { signal: controller.signal })).views();
      const { value } = await views.next();
      controller.abort();
      for (const { input } of small) oneShot(input);
      expectBytes(value, large.output.subarray(0, value.length));
      expect(await errorOf(() => views.next())).toBe(controller.signal.reason);
    });

    it.each(["its own", "its source's"])("follows %s abort, in the middle of a read", async (whose) => {
      const controller = new AbortController();
      const options = { signal: controller.signal };
      const source = spySource([prompt[0].input], stall);
      const reading = (whose === "its own" ? reader(source, options) : reader(Reader.from(source, options))).bytes();
      await settle();
      controller.abort();
      expect(await errorOf(() => reading)).toBe(controller.signal.reason);
      expect(source.closed).toBe(true);
    });
  });
}
