// The streams of npm, beside Node's pipeline. test/stream has Node's own.
import { ChunkedReader, Reader } from "millrace";
import { Minipass } from "minipass";
import readableStream from "readable-stream";
import streamx from "streamx";
import through from "through";
import { describe, expect, it } from "vitest";
import { joinAll } from "../support/bytes.js";
import { DATA, expectSinkVerdict, expectSourceVerdict, FAILURE, ignore, pieces } from "../support/pipeline.js";
import { settle, spySource, stall } from "../support/sources.js";

const destroyWith = (stream) => stream.destroy(FAILURE);

describe.each([
  ["readable-stream 3", () => new readableStream.PassThrough(), destroyWith],
  ["streamx", () => new streamx.PassThrough(), destroyWith],
  ["minipass", () => new Minipass(), destroyWith],
  ["through", () => through(), (stream) => stream.emit("error", FAILURE)],
])("a stream of %s", (name, make, fail) => {
  const source = (atEnd) => () => {
    const stream = make();
    setImmediate(() => {
      for (const piece of pieces()) stream.write(piece);
      atEnd(stream);
    });
    return { stream };
  };
  const sink = (atFirstChunk) => () => {
    const stream = make();
    const chunks = [];
    stream.on("data", (chunk) => {
      if (chunks.push(chunk) === 1) atFirstChunk(stream);
    });
    return { stream, received: () => settle(5).then(() => joinAll(chunks)) };
  };
  function hesitate(stream) {
    stream.pause();
    setTimeout(() => stream.resume(), 10);
  }

  it("is read to its end", () =>
    expectSourceVerdict(
      source((stream) => stream.end()),
      "succeeds",
    ));
  it("passes on its error as a source", () => expectSourceVerdict(source(fail), "passes the error on"));
  it("is written to at its pace", () => expectSinkVerdict(sink(hesitate), "succeeds"));
  it("passes on its error as a sink", () => expectSinkVerdict(sink(fail), "passes the error on"));

  // In the cases below, pipeline hangs with some of these.
  it("is an error if it is destroyed while it is read", async () => {
    await expect(Reader.from(source((stream) => stream.destroy())().stream).bytes()).rejects.toThrow(
      /closed|destroyed/,
    );
  });

  it("is an error if it has been destroyed", async () => {
    const destroyed = async () => {
      const stream = make().on("error", ignore);
      stream.destroy();
      return settle(5).then(() => ({ stream }));
    };
    await expect(Reader.from((await destroyed()).stream).bytes()).rejects.toThrow(/closed|destroyed/);
    await expect(Reader.from(DATA).pipeTo((await destroyed()).stream)).rejects.toThrow(/closed|destroyed/);
  });

  // An old-style stream that has ended looks like one that has been destroyed.
  it.skipIf(name === "through")("is empty if it has ended", async () => {
    const stream = make().on("data", ignore);
    stream.end();
    await settle(5);
    expect(await Reader.from(stream).text()).toBe("");
  });

  it("is destroyed when its Reader is closed, or its source fails", async () => {
    const isDestroyed = (stream) => stream.destroyed ?? !stream.writable;
    const [read, written] = [make(), make()];
    await Reader.from(read).close();
    const failing = spySource([], () => Promise.reject(FAILURE));
    await expect(Reader.from(failing).pipeTo(written)).rejects.toBe(FAILURE);
    await settle(5);
    expect([read, written].map(isDestroyed)).toEqual([true, true]);
  });

  it("fails pipeTo while the source is idle", async () => {
    const stream = make();
    const piping = Reader.from(spySource([], stall)).pipeTo(stream);
    fail(stream);
    await expect(piping).rejects.toBe(FAILURE);
  });

  it.runIf("unshift" in make())("gets back what was read ahead, if it is left open", async () => {
    const stream = make();
    stream.write(Buffer.from("2\r\nhi\r\n0\r\n\r\nnext"));
    expect(await new ChunkedReader(stream, { leaveOpen: true }).text()).toBe("hi");
    stream.end();
    expect(await Reader.from(stream).text()).toBe("next");
  });
});
