// The Responses, Blobs and web streams of other libraries.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import crossFetch from "cross-fetch";
import { Blob as FetchBlob } from "fetch-blob";
import { JSDOM } from "jsdom";
import { GzipReader, Reader } from "millrace";
import minipassFetch from "minipass-fetch";
import nodeFetch3, { Response as Response3 } from "node-fetch";
import nodeFetch2 from "node-fetch-2";
import * as undici from "undici";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import * as ponyfill from "web-streams-polyfill";
import { Response as WhatwgResponse } from "whatwg-fetch";
import { joinAll } from "../support/bytes.js";
import { errorOf, expectBytes } from "../support/expect.js";
import { DATA, pieces, serve } from "../support/pipeline.js";
import { installed } from "./project.js";

const compressed = gzipSync(DATA);

const ROUTES = {
  "/data.gz": (response) => response.end(compressed),
  "/empty": (response) => response.writeHead(204).end(),
  "/missing": (response) => response.writeHead(404).end("no such file"),
  "/coded": (response) => response.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync("plain text")),
  "/cut": (response) => response.write("part", () => setTimeout(() => response.destroy(), 50)),
};

async function site() {
  return (await serve(createServer(({ url }, response) => ROUTES[url](response)))).url;
}

function windowAt(url) {
  const { window } = new JSDOM("", { url, runScripts: "outside-only" });
  onTestFinished(() => window.close());
  return window;
}

function stubGlobal(name, value) {
  vi.stubGlobal(name, value);
  onTestFinished(() => vi.unstubAllGlobals());
}

/** As in a browser with no fetch, on XMLHttpRequest. */
async function whatwgFetch(url) {
  const window = windowAt(url);
  window.eval(await readFile(installed("whatwg-fetch/dist/fetch.umd.js"), "utf8"));
  return window.fetch(url);
}

describe.each([
  ["Node's fetch", fetch],
  ["undici", undici.fetch],
  ["node-fetch 2", nodeFetch2],
  ["node-fetch 3", nodeFetch3],
  ["cross-fetch", crossFetch],
  ["minipass-fetch", minipassFetch],
  ["whatwg-fetch", whatwgFetch],
])("a Response of %s", (name, fetch) => {
  const get = async (path) => fetch(`${await site()}${path}`);

  it("is read, and only once", async () => {
    const response = await get("/data.gz");
    expectBytes(await new GzipReader(response).bytes(), DATA);
    expect(() => Reader.from(response)).toThrow(/has been read/);
  });

  it("is refused after its own text()", async () => {
    const response = await get("/missing");
    await response.text();
    expect(() => Reader.from(response)).toThrow(/has been read/);
  });

  it("may be empty", async () => expect(await Reader.from(await get("/empty")).text()).toBe(""));

  // That one gives no Response until it has the whole body.
  it.skipIf(name === "whatwg-fetch")("is an error if it is cut short", async () => {
    const error = await errorOf(async () => Reader.from(await get("/cut")).text());
    expect(error.message).toMatch(/terminated|premature|aborted|failed/i);
  });

  it("explains a fault", async () => {
    expect(await Reader.from(await get("/missing")).text()).toBe("no such file");
    await expect(new GzipReader(await get("/missing")).bytes()).rejects.toThrow(/status is 404/);
    await expect(new GzipReader(await get("/coded")).bytes()).rejects.toThrow(/already decoded/);
  });
});

describe.each([
  ["whatwg-fetch", WhatwgResponse],
  ["node-fetch 2", nodeFetch2.Response],
  ["node-fetch 3", Response3],
  ["minipass-fetch", minipassFetch.Response],
  ["undici", undici.Response],
])("a Response that is made with the class of %s", (_, Response) => {
  it.each([
    ["héllo", "héllo"],
    [new TextEncoder().encode("héllo"), "héllo"],
    [null, ""],
  ])("is read: %s", async (body, text) => expect(await Reader.from(new Response(body)).text()).toBe(text));
});

it("the body of undici's request() is read", async () => {
  const { body } = await undici.request(`${await site()}/data.gz`);
  expectBytes(await new GzipReader(body).bytes(), DATA);
});

it("a Response of unfetch, which has decoded its bytes as text, is a TypeError", async () => {
  const url = await site();
  stubGlobal("XMLHttpRequest", windowAt(url).XMLHttpRequest);
  // Its exports name a file that it lacks.
  const { default: unfetch } = await import(installed("unfetch/src/index.mjs"));
  const response = await unfetch(`${url}/data.gz`);
  expect(() => Reader.from(response)).toThrow(
    new TypeError("source is a Response that gives only text, which would damage bytes"),
  );
});

describe("a Blob", () => {
  async function expectReadable(blob) {
    expectBytes(await Reader.from(blob).bytes(), DATA);
    const reader = Reader.from(blob);
    await reader.skip(150_000);
    expectBytes(await reader.bytes(), DATA.subarray(150_000));
  }

  it("of fetch-blob is read", () => expectReadable(new FetchBlob(pieces())));

  it.each([
    ["node-fetch 2", nodeFetch2],
    ["minipass-fetch", minipassFetch],
  ])("of %s is read", async (_, { Response }) => expectReadable(await new Response(DATA).blob()));

  it("of jsdom is read by its FileReader, and is a TypeError without one", async () => {
    const window = windowAt("http://127.0.0.1/");
    const blob = new window.Blob(pieces());
    await expect(Reader.from(blob).bytes()).rejects.toThrow(TypeError);
    stubGlobal("FileReader", window.FileReader);
    await expectReadable(blob);
  });
});

it("the streams of web-streams-polyfill are a source and a sink", async () => {
  const source = ponyfill.ReadableStream.from(pieces(compressed));
  const written = [];
  const sink = new ponyfill.WritableStream({ write: (chunk) => void written.push(chunk) });
  await new GzipReader(source).pipeTo(sink);
  expectBytes(joinAll(written), DATA);
  expect([source.locked, sink.locked]).toEqual([false, false]);
});
