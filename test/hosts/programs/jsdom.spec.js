/** @jest-environment jsdom */
// For Jest. This environment has no streams, no TextDecoder and no MessageChannel, and its Blobs have no arrayBuffer().
import { PassThrough } from "node:stream";
import { deflateSync } from "node:zlib";
import { beforeEach, describe, expect, it, jest } from "@jest/globals";
import { GzipReader, gunzip, gzip, InflateReader, Reader } from "millrace";

const bytes = Uint8Array.from({ length: 50_000 }, (_, index) => index % 251);
const expectBytes = (actual) => expect(actual.join()).toBe(bytes.join());

it("reads a File", async () => expectBytes(await new GzipReader(new File([gzip(bytes)], "a.gz")).bytes()));

it("runs a one-shot", () => expectBytes(gunzip(gzip(bytes))));

describe("with fake timers", () => {
  beforeEach(() => jest.useFakeTimers());

  it("gives the event loop its turns", async () => {
    const reader = Reader.from(bytes, { signal: new AbortController().signal });
    await reader.peek(1);
    jest.advanceTimersByTime(1000);
    expectBytes(await reader.bytes());
  });

  it("waits only briefly for a stream's end", async () => {
    const neverEnding = new PassThrough();
    neverEnding.write(deflateSync(bytes));
    expectBytes(await new InflateReader(neverEnding).bytes());
  });
});
