import { getEventListeners } from "node:events";
import * as fs from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { gzipSync } from "node:zlib";
import { GzipDecoder, GzipReader, Reader, toTransformStream, ZstdDecoder } from "millrace";
import { openFile, toNodeTransform } from "millrace/node";
import { describe, expect, it } from "vitest";
import { chunksOf, join } from "../support/bytes.js";
import { errorOf, expectBytes, expectCodecError } from "../support/expect.js";
import { temporaryFolder } from "../support/node.js";
import { mixedBytes } from "../support/random.js";
import { settle } from "../support/sources.js";
import { frameHeader, runBlocks } from "../support/zstd-builder.js";

const data = mixedBytes(900_000);
const compressed = gzipSync(data);
const bomb = join(frameHeader(), ...runBlocks(2 ** 33));

describe("Node streams", () => {
  it("are read, and destroyed on an early exit unless left open", async () => {
    expectBytes(await new GzipReader(Readable.from(chunksOf(compressed, 999))).bytes(), data);
    for (const leaveOpen of [false, true]) {
      const stream = new PassThrough();
      stream.write(data);
      for await (const _ of Reader.from(stream, { leaveOpen })) break;
      expect(stream.destroyed).toBe(!leaveOpen);
    }
  });

  it("pass on an error that came before the first read", async () => {
    const reader = Reader.from(fs.createReadStream(temporaryFolder()("missing")));
    await settle(20);
    await expect(reader.bytes()).rejects.toMatchObject({ code: "ENOENT" });
  });

  it("are written to, and one that closes early is an error", async () => {
    const path = temporaryFolder()("out");
    await Reader.from(data).pipeTo(fs.createWriteStream(path));
    expectBytes(fs.readFileSync(path), data);
    const closing = new Writable({ write: () => closing.destroy() });
    await expect(Reader.from(data).pipeTo(closing)).rejects.toThrow(/closed/);
  });

  it("leave no listener on a signal", async () => {
    const { signal } = new AbortController();
    await new GzipReader(Reader.from(compressed, { signal }), { signal }).bytes();
    await Reader.from(data, { signal }).close();
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

describe("toNodeTransform", () => {
  it("works in a pipeline", async () => {
    expectBytes(await pipeline(chunksOf(compressed, 999), toNodeTransform(new GzipDecoder()), buffer), data);
  });

  it("fails the pipeline on truncated input", () =>
    expectCodecError(
      () => pipeline([compressed.subarray(0, -1)], toNodeTransform(new GzipDecoder()), buffer),
      "TRUNCATED",
    ));

  it("expands a chunk only as far as it is read", async () => {
    const stream = toNodeTransform(new ZstdDecoder());
    stream.write(bomb);
    await settle(20);
    expect(stream.readableLength).toBe(131072);
    stream.destroy();
  });
});

describe("toTransformStream", () => {
  it("expands a chunk only as far as it is read, and passes cancellation on", async () => {
    const decoder = new ZstdDecoder();
    const source = Reader.from([bomb, bomb, bomb, bomb, bomb]);
    const output = source.stream().pipeThrough(toTransformStream(decoder)).getReader();
    await output.read();
    await settle(20);
    expect(decoder.position).toBe(10);
    await output.cancel();
    await settle(20);
    expect((await errorOf(() => source.take(1))).message).toMatch(/closed/);
  });

  it("fails on truncated input", () => {
    const stream = new Blob([compressed.subarray(0, -1)]).stream().pipeThrough(toTransformStream(new GzipDecoder()));
    return expectCodecError(() => Reader.from(stream).bytes(), "TRUNCATED");
  });
});

describe("openFile", () => {
  it("reads, seeks, and reports a missing file", async () => {
    const path = temporaryFolder()("sparse");
    await expect(openFile(path).bytes()).rejects.toMatchObject({ code: "ENOENT" });
    const descriptor = fs.openSync(path, "w");
    // Reading a terabyte, even of holes, would not end within the test's time.
    fs.writeSync(descriptor, data, 0, data.length, 2 ** 40);
    fs.closeSync(descriptor);
    const reader = openFile(path);
    await reader.skip(2 ** 40);
    expectBytes(await reader.bytes(), data);
  });

  it.runIf(process.platform === "linux")(
    "closes the file at its end, on close, on an error and in mid-read",
    async () => {
      const path = temporaryFolder()("data.gz");
      fs.writeFileSync(path, compressed);
      const openCount = () => fs.readdirSync("/proc/self/fd").length;
      const before = openCount();
      await new GzipReader(openFile(path)).bytes();
      for await (const _ of openFile(path)) break;
      await errorOf(() => new GzipReader(openFile(path), { maxOutputSize: 5 }).bytes());
      const reader = openFile(path);
      await Promise.all([errorOf(() => reader.take(1)), reader.close()]);
      await expect.poll(openCount).toBe(before);
    },
  );
});
