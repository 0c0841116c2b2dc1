// An abort is heard wherever a chain is waiting, or working.
import { DecompressReader, GzipReader, gzip, openArchive, packTar, Reader, ZstdReader } from "millrace";
import { describe, expect, it } from "vitest";
import { join, utf8 } from "../support/bytes.js";
import { errorOf } from "../support/expect.js";
import { settle, stall } from "../support/sources.js";
import { archive, file, header } from "../support/tar-builder.js";
import { frameHeader, rawBlock, runBlocks } from "../support/zstd-builder.js";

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
