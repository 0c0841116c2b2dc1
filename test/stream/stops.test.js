// An abort is heard wherever a chain is waiting, or working.
import {
  DecompressReader,
  GzipReader,
  gzip,
  openArchive,
  packTar,
  Reader,
  readResponse,
  TarReader,
  ZstdReader,
} from "millrace";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { join, utf8 } from "../support/bytes.js";
import { errorOf } from "../support/expect.js";
import { message } from "../support/http-builder.js";
import { settle, stall } from "../support/sources.js";
import { archive, file, header, sparseFile } from "../support/tar-builder.js";
import { frameHeader, rawBlock, runBlocks, zstdFrame } from "../support/zstd-builder.js";

describe.each([
  ["write", () => ({ write: stall })],
  ["close", () => ({ write() {}, close: stall })],
  ["a web stream's write", () => new WritableStream({ write: stall })],
  ["a web stream's close", () => new WritableStream({ close: stall })],
])("a sink that is stalled in %s does not hide an abort", (_, sink) => {
  const tar = archive(file("a", "small"));
  it.each([
    ["a small body", async (options) => (await openArchive(tar, options).next()).body],
    ["a compressed one", async (options) => (await openArchive(gzip(tar), options).next()).body],
    ["a limit", (options) => Reader.from(tar, options).limit(3)],
    ["a decoder's source", (options) => new GzipReader(Reader.from(gzip(tar), options))],
    ["packTar", (options) => packTar([], options)],
  ])("of %s", async (_, open) => {
    const controller = new AbortController();
    const reader = await open({ signal: controller.signal });
    const piping = errorOf(() => reader.pipeTo(sink()));
    await settle(5);
    controller.abort("stop");
    expect(await piping).toBe("stop");
  });
});

describe("a timeout fires over work that never waits", () => {
  /** Gigabytes of output, so that a signal that is not heard shows as a success or as TRUNCATED. */
  const gzipBomb = () => join(...Array(2000).fill(gzip(new Uint8Array(2 << 20))));
  const zstdBomb = (start = []) => join(frameHeader(), start, ...runBlocks(2 ** 35));
  const drain = async (reader) => {
    for await (const _ of reader.views());
  };
  it.each([
    ["gzip", gzipBomb, (bytes, options) => drain(new GzipReader(bytes, options))],
    ["a skip", zstdBomb, (bytes, options) => new ZstdReader(bytes, options).skip(2 ** 35)],
    ["a sink", zstdBomb, (bytes, options) => new DecompressReader(bytes, options).pipeTo({ write() {} })],
    ["a signal on the source", zstdBomb, (bytes, options) => drain(new ZstdReader(Reader.from(bytes, options)))],
    [
      "an entry that is passed over",
      () => zstdBomb(rawBlock(header("big", { size: 2 ** 33 - 512 }))),
      async (bytes, options) => {
        for await (const _ of openArchive(bytes, options));
      },
    ],
  ])("%s", async (_, make, work) => {
    const bytes = make();
    expect((await errorOf(() => work(bytes, { signal: AbortSignal.timeout(20) }))).name).toBe("TimeoutError");
  });
});

describe("a generator that aborts its own Reader", () => {
  it("is closed", async () => {
    const controller = new AbortController();
    let isClosed = false;
    function* source() {
      try {
        controller.abort("stop");
        yield utf8("a");
      } finally {
        isClosed = true;
      }
    }
    expect(await errorOf(() => Reader.from(source(), { signal: controller.signal }).bytes())).toBe("stop");
    expect(isClosed).toBe(true);
  });

  it("is not waited for if it then stalls", async () => {
    const controller = new AbortController();
    async function* source() {
      controller.abort("stop");
      yield await stall();
    }
    expect(await errorOf(() => Reader.from(source(), { signal: controller.signal }).bytes())).toBe("stop");
  });
});

describe("an abort is heard by a body that has consumed all its input", () => {
  const compressed = zstdFrame([...runBlocks(2 ** 24)]);
  const head = ["HTTP/1.1 200 OK", "Content-Encoding: zstd", `Content-Length: ${compressed.length}`];
  it.each([
    ["a response's", (options) => readResponse(Reader.from(message(head, compressed)), options)],
    ["a sparse file's", (options) => new TarReader(archive(sparseFile("a", 2 ** 24, [0, 1], "a")), options).next()],
  ])("%s", async (_, open) => {
    const controller = new AbortController();
    const { body } = await open({ signal: controller.signal });
    await body.take(2);
    controller.abort("stop");
    expect(await errorOf(() => body.skip(2 ** 23))).toBe("stop");
  });
});

it("a Reader that has ended stays at its end when the one beneath it fails", async () => {
  const lower = Reader.from(utf8("abc"));
  const upper = Reader.from(lower, {});
  await upper.bytes();
  await errorOf(() => lower.take(1));
  expect(await upper.read(new Uint8Array(1))).toBe(0);
  expect((await errorOf(() => upper.limit(1).bytes())).code).toBe("TRUNCATED");
});

describe("the turns that a signal gives the event loop", () => {
  const { signal } = new AbortController();

  it("do not hold up a body that is all in hand", async () => {
    const texts = [];
    for await (const { body } of new TarReader(archive(file("a", "one"), file("b", "two")), { signal })) {
      await settle(15);
      texts.push(body.text());
    }
    expect(await Promise.all(texts)).toEqual(["one", "two"]);
  });

  let time = 0;
  it.each([
    ["races", () => (time += 1000)],
    ["gives nothing", () => undefined],
  ])("come to an end if a test's Date.now %s", async (_, now) => {
    const spy = vi.spyOn(Date, "now").mockImplementation(now);
    onTestFinished(() => spy.mockRestore());
    expect(await new GzipReader(gzip(utf8("hello")), { signal }).text()).toBe("hello");
  });
});
