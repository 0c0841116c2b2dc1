import { ChunkedWriter, Reader } from "millrace";
import { describe, expect, it } from "vitest";
import { chunksOf, joinAll } from "../support/bytes.js";
import { errorOf, expectBytes } from "../support/expect.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { settle } from "../support/sources.js";

const data = randomBytes(12);
const CHUNK_SIZES = [1, 2, 3, 5, 12];

describe("a sink whose number is no count gets the right bytes or a TypeError", () => {
  it.each([
    ["a list's length", (list) => (chunk) => list.push(chunk)],
    ["the same, later", (list) => async (chunk) => list.push(chunk)],
    ["an index", (list) => (chunk) => list.push(chunk) - 1],
    ["a total", (list) => (chunk) => list.push(chunk) && joinAll(list).length],
  ])("%s", async (_, writeTo) => {
    for (const length of [2, 3, 12]) {
      for (const size of CHUNK_SIZES) {
        for (let earlier = 0; earlier < 15; earlier++) {
          const list = Array(earlier).fill([0]);
          const bytes = data.subarray(0, length);
          await Reader.from(chunksOf(bytes, size))
            .pipeTo({ write: writeTo(list) })
            .then(
              () => expectBytes(joinAll(list.slice(earlier)), bytes),
              (error) => expect(String(error)).toMatch(/^TypeError: .*count of bytes/),
            );
        }
      }
    }
  });

  it("the length of a queue that someone else empties", async () => {
    const queue = [];
    const write = (chunk) => {
      queueMicrotask(() => queue.shift());
      return queue.push(chunk);
    };
    await expect(Reader.from(data).pipeTo({ write })).rejects.toThrow(TypeError);
  });

  it("under a ChunkedWriter", async () => {
    const list = [];
    await expect(new ChunkedWriter({ write: (chunk) => list.push(chunk) }).end()).rejects.toThrow(TypeError);
  });
});

describe("a sink that reports short writes gets every byte once, and no empty chunk", () => {
  const random = seededRandom(1);
  it.each([
    ["one byte", () => 1],
    ["up to three", (length) => Math.min(length, 3)],
    ["half", (length) => Math.max(length >> 1, 1)],
    ["at times nothing", (length) => random(length + 1)],
  ])("%s", async (_, share) => {
    for (const report of [(count) => count, async (count) => count, async (bytesWritten) => ({ bytesWritten })]) {
      for (const size of CHUNK_SIZES) {
        const taken = [];
        const write = (chunk) => {
          const count = share(chunk.length);
          for (let index = 0; index < count; index++) taken.push(chunk[index]);
          expect(chunk.length).toBeGreaterThan(0);
          return report(count);
        };
        await Reader.from(chunksOf(data, size)).pipeTo({ write });
        expect(taken).toEqual([...data]);
      }
    }
  });
});

it("a sink that stays full is left in peace after an abort", async () => {
  const controller = new AbortController();
  let writes = 0;
  const write = () => {
    if (++writes === 3) controller.abort("stop");
    return 0;
  };
  expect(await errorOf(() => Reader.from(data, { signal: controller.signal }).pipeTo({ write }))).toBe("stop");
  await settle(30);
  expect(writes).toBe(3);
});

it.each([null, "out.bin", {}, { write: true }, []])("%j is not a sink", (sink) =>
  expect(Reader.from(data).pipeTo(sink)).rejects.toThrow(/sink must be/),
);

it("a hand-made stream that only calls back is written at its pace, and ended", async () => {
  const events = [];
  const later = (event, done) => setTimeout(() => done(void events.push(event)));
  const sink = {
    write: (chunk, done) => void later(chunk.length, done),
    end: (done) => void later("end", done),
    on() {},
    off() {},
    destroy() {},
  };
  await Reader.from([new Uint8Array(2), new Uint8Array(3)]).pipeTo(sink);
  expect(events).toEqual([2, 3, "end"]);
});
