// What comes from outside is judged by what it does. test/hosts tries the real libraries.
import {
  CompressReader,
  DecompressReader,
  GzipReader,
  gunzip,
  gzip,
  InflateReader,
  openArchive,
  Reader,
  ZstdReader,
} from "millrace";
import { describe, expect, it } from "vitest";
import { utf8 } from "../support/bytes.js";
import { errorOf, expectBytes } from "../support/expect.js";
import { randomBytes } from "../support/random.js";

const hello = utf8("hello");
const page = "<html>a page, and no archive</html>".repeat(30);

describe("what is not understood is a TypeError, never an empty success", () => {
  it.each([
    ["a Response with no way to its bytes", { bodyUsed: false }],
    ["one that gives only text", { ok: true, text: async () => "hello" }],
    ["one whose arrayBuffer gives nothing", { bodyUsed: false, arrayBuffer: async () => {} }],
    ["one whose body is of no known kind", { bodyUsed: false, body: {} }],
    ["an opaque one", { bodyUsed: false, body: null, type: "opaque" }],
    ["a Blob whose content is nothing", { size: 5, slice: () => ({ arrayBuffer: async () => {} }), arrayBuffer() {} }],
    ["one whose slices are empty", { size: 5, slice: () => new Blob([]), arrayBuffer() {} }],
    [
      "one whose slices are all of it",
      { size: 20_000, slice: () => new Blob([randomBytes(20_000)]), arrayBuffer() {} },
    ],
    [
      "a stream of numbers",
      { getReader: () => ({ read: async () => ({ value: 5 }), cancel: async () => {}, releaseLock() {} }) },
    ],
    ["a writable stream", new WritableStream()],
  ])("%s", async (_, source) => expect(await errorOf(() => Reader.from(source).bytes())).toBeInstanceOf(TypeError));
});

it.each([
  ["hides its body", { bodyUsed: false, arrayBuffer: async () => hello.buffer }],
  ["claims to have none", { bodyUsed: false, body: null, arrayBuffer: async () => hello.buffer }],
  ["has bytes for a body", { bodyUsed: false, body: hello }],
  ["has a Blob", { bodyUsed: false, body: new Blob([hello]) }],
])("a Response that %s is read", async (_, response) => expect(await Reader.from(response).text()).toBe("hello"));

it.each([5000, 20_000])("a Reader with a smaller buffer than its source's gives all %i bytes", async (length) => {
  const bytes = randomBytes(length);
  const narrow = Reader.from(Reader.from(bytes), { bufferSize: 4096 });
  expectBytes(gunzip(await new CompressReader(narrow).bytes()), bytes);
});

describe("a fault in a Response's bytes", () => {
  const READS = {
    gzip: (source) => new GzipReader(source).bytes(),
    zstd: (source) => new ZstdReader(source).bytes(),
    "any format": (source) => new DecompressReader(source).bytes(),
    "raw deflate": (source) => new InflateReader(source, { format: "raw" }).bytes(),
    zlib: (source) => new InflateReader(source, { format: "zlib" }).bytes(),
    "a Reader in between": (source) => new GzipReader(Reader.from(source)).bytes(),
  };
  const entriesOf = (source) => openArchive(source).next();
  const messageOf = async (read, body, init) => (await errorOf(() => read(new Response(body, init)))).message;
  const decoded = { headers: { "Content-Encoding": "gzip" } };

  it.each(Object.entries({ ...READS, "an archive": entriesOf }))(
    "gives a status that is not ok: %s",
    async (_, read) => {
      for (const body of [page, "gone", null])
        expect(await messageOf(read, body, { status: 404 })).toMatch(/status is 404/);
      expect(await messageOf(read, page)).not.toMatch(/status/);
    },
  );

  it.each(Object.entries(READS))("says that fetch has decoded it: %s", async (_, read) => {
    expect(await messageOf(read, page, decoded)).toMatch(/fetch has already decoded/);
    expect(await messageOf(read, page)).not.toMatch(/fetch/);
  });

  it("does not blame the coding for other faults", async () => {
    expect(await messageOf(READS.gzip, gzip(hello).slice(0, -1), decoded)).not.toMatch(/fetch/);
    expect(await messageOf(entriesOf, page, decoded)).not.toMatch(/fetch/);
  });

  it("is the only thing that such a Response changes", async () => {
    expect(await Reader.from(new Response("gone", { status: 404 })).text()).toBe("gone");
    expect(await new GzipReader(new Response(gzip(hello), { status: 500, ...decoded })).text()).toBe("hello");
  });
});
