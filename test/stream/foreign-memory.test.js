// Memory that its owner transfers, or that is shared.
import { GzipReader, gunzip, gzip, Reader } from "millrace";
import { describe, expect, it } from "vitest";
import { join, textOf, utf8 } from "../support/bytes.js";
import { errorOf } from "../support/expect.js";
import { stall } from "../support/sources.js";

const transfer = (bytes) => structuredClone(bytes, { transfer: [bytes.buffer] });

it("a sink may transfer its chunk", async () => {
  const sent = [];
  await Reader.from([utf8("one"), utf8("two")]).pipeTo({ write: (chunk) => void sent.push(transfer(chunk)) });
  expect(sent.map(textOf)).toEqual(["one", "two"]);
});

it("a source is closed though it has transferred its last chunk, as a BYOB read does", async () => {
  const controller = new AbortController();
  const chunk = utf8("one");
  let [pulls, isClosed] = [0, false];
  const source = {
    [Symbol.asyncIterator]: () => source,
    next() {
      if (pulls++ === 0) return { value: chunk };
      transfer(chunk);
      controller.abort("stop");
      return stall();
    },
    return() {
      isClosed = true;
    },
  };
  expect(await errorOf(() => Reader.from(source, { signal: controller.signal }).bytes())).toBe("stop");
  expect(isClosed).toBe(true);
});

describe("bytes that are transferred", () => {
  it.each([
    ["all", 3, (reader) => reader.read(new Uint8Array(1)), 0],
    ["some", 1, (reader) => reader.close(), undefined],
  ])("once %s have been read do not keep their Reader from ending", async (_, count, end, result) => {
    const bytes = utf8("one");
    const reader = Reader.from(bytes);
    await reader.take(count);
    transfer(bytes);
    expect(await end(reader)).toBe(result);
  });
});

describe("shared memory, which a browser's TextDecoder refuses,", () => {
  function shared(bytes) {
    // A page that is not isolated has no other way to a SharedArrayBuffer.
    const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    new Uint8Array(buffer).set(bytes);
    return new Uint8Array(buffer, 0, bytes.length);
  }

  it("is read as text", async () => {
    expect(await Reader.from(shared(utf8("größe"))).text()).toBe("größe");
  });

  it("may hold a gzip member's name", async () => {
    const plain = gzip(utf8("hello"));
    const named = shared(join(plain.subarray(0, 3), [8], plain.subarray(4, 10), utf8("größe\0"), plain.subarray(10)));
    const names = [];
    const options = { onMember: ({ name }) => names.push(name) };
    gunzip(named, options);
    await new GzipReader(named, options).bytes();
    expect(names).toEqual(["größe", "größe"]);
  });
});
