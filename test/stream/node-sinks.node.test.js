import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { Duplex, Stream, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { Reader } from "millrace";
import { describe, expect, it } from "vitest";
import { joinAll } from "../support/bytes.js";
import { errorOf, expectBytes } from "../support/expect.js";
import { inFreshProcess, ROOT, temporaryFolder } from "../support/node.js";
import { DATA, expectSinkVerdict, FAILURE, ignore, pieces } from "../support/pipeline.js";
import { settle, spySource } from "../support/sources.js";
import { http1Exchange, http2Exchange, sockets } from "./connections.js";

function writable(options, Class = Writable) {
  const chunks = [];
  const write = (chunk, _, done) => setImmediate(done, void chunks.push(chunk));
  return { stream: new Class({ write, ...options }), received: () => joinAll(chunks) };
}

/** One that something has happened to already. */
async function earlier(options, action) {
  const sink = writable(options);
  action(sink.stream.on("error", ignore));
  await settle(5);
  return sink;
}

/** From before streams had callbacks, or a state. */
function oldStyle(lastEvent) {
  const chunks = [];
  const stream = Object.assign(new Stream(), {
    writable: true,
    write(chunk) {
      chunks.push(chunk);
      setImmediate(() => stream.emit("drain"));
      return false;
    },
    end(chunk) {
      if (chunk) chunks.push(chunk);
      stream.writable = false;
      setImmediate(() => stream.emit(lastEvent, FAILURE));
    },
  });
  return { stream, received: () => joinAll(chunks) };
}

/** As the middleware of web frameworks wraps a response. */
function droppingCallbacks(sink) {
  const { write, end } = sink.stream;
  sink.stream.write = (chunk, _encoding) => write.call(sink.stream, chunk);
  sink.stream.end = (chunk, _encoding) => end.call(sink.stream, chunk && Buffer.from(chunk));
  return sink;
}

function fileStream(options) {
  const path = temporaryFolder()("out");
  return { stream: fs.createWriteStream(path, options), received: () => fs.readFileSync(path) };
}

/** `stream`, whose bytes come out of `far`. */
function leadingTo(far, stream) {
  const arrived = buffer(far);
  return { stream, received: () => arrived };
}

function child(script) {
  const { stdin, stdout } = spawn(process.execPath, ["-e", script]);
  return leadingTo(stdout, stdin);
}

const failing = (...args) => args.at(-1)(FAILURE);
/** More than the buffers of a pipe or a socket hold. */
const FLOOD = Buffer.alloc(40 << 20);

describe.each([{}, { emitClose: false }, { autoDestroy: false }, { objectMode: true }])(
  "a Writable with %j",
  (options) => {
    it.each([
      ["that finishes", "succeeds", () => writable(options)],
      ["whose write fails", "passes the error on", () => writable({ ...options, write: failing })],
      ["whose final fails", "passes the error on", () => writable({ ...options, final: failing })],
      ["that cannot open", "passes the error on", () => writable({ ...options, construct: failing })],
      ["that has been destroyed", "fails", () => earlier(options, (stream) => stream.destroy())],
      ["that has failed", "passes the error on", () => earlier(options, (stream) => stream.destroy(FAILURE))],
    ])("%s %s, as in pipeline", (_, verdict, open) => expectSinkVerdict(open, verdict));

    // Here pipeline's verdict depends on the options and on the version of Node.
    it("that has ended refuses bytes", async () => {
      const { stream } = await earlier(options, (ended) => ended.end());
      await expect(Reader.from(DATA).pipeTo(stream)).rejects.toThrow(/closed/);
    });
  },
);

it.each([
  [
    "one that is destroyed in a write",
    "fails",
    () =>
      writable({
        write() {
          this.destroy();
        },
      }),
  ],
  [
    "one that cannot close",
    "passes the error on",
    () => writable({ destroy: (_, done) => setImmediate(done, FAILURE) }),
  ],
  [
    "one that has failed and was not destroyed",
    "passes the error on",
    () => earlier({ autoDestroy: false, write: failing }, (stream) => stream.write("a")),
  ],
  ["one that is corked", "succeeds", () => earlier({ highWaterMark: 1 << 20 }, (stream) => stream.cork())],
  [
    "one that writes at once",
    "succeeds",
    () => {
      const chunks = [];
      return {
        stream: new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) }),
        received: () => joinAll(chunks),
      };
    },
  ],
  ["one that drops callbacks", "succeeds", () => droppingCallbacks(writable())],
  ["a Duplex whose other side stays open", "succeeds", () => writable({ read() {} }, Duplex)],
  ["a file", "succeeds", () => fileStream()],
  ["a file with no close event", "succeeds", () => fileStream({ emitClose: false })],
  ["a file that cannot be made", "fails", () => fileStream({ flags: "r+" })],
  ["an old-style stream that closes", "succeeds", () => oldStyle("close")],
  ["an old-style stream that ends", "succeeds", () => oldStyle("end")],
  ["an old-style stream that fails", "passes the error on", () => oldStyle("error")],
  ["a child's input", "succeeds", () => child("process.stdin.pipe(process.stdout)")],
  ["a child that does not read", "fails", () => child(""), FLOOD],
  ["a socket", "succeeds", () => sockets().then(({ near, far }) => leadingTo(far, near))],
  [
    "a socket that is reset",
    "fails",
    () => sockets().then(({ near, far }) => far.resetAndDestroy() && { stream: near }),
    FLOOD,
  ],
])("%s %s, as in pipeline", (_, verdict, open, bytes) => expectSinkVerdict(open, verdict, bytes));

describe.each([
  ["HTTP/1", http1Exchange],
  ["HTTP/2", http2Exchange],
])("%s", (_, exchange) => {
  async function response() {
    const { client, response, answer } = await exchange();
    client.end();
    const arrived = answer().then(buffer);
    arrived.catch(ignore);
    return { stream: response, received: () => arrived };
  }
  async function abandoned() {
    const { client, response } = await exchange();
    setTimeout(() => client.destroy(FAILURE), 20);
    return { stream: response };
  }
  it.each([
    ["a request", "succeeds", () => exchange().then(({ client, request }) => leadingTo(request, client))],
    ["a response", "succeeds", response],
    ["a response behind middleware", "succeeds", () => response().then(droppingCallbacks)],
    ["a response whose client goes", "fails", abandoned, FLOOD],
  ])("%s %s, as in pipeline", (_, verdict, open, bytes) => expectSinkVerdict(open, verdict, bytes));

  it("a response whose client has gone is an error", async () => {
    const { stream } = await abandoned();
    await once(stream, "close");
    await expect(Reader.from(DATA).pipeTo(stream)).rejects.toHaveProperty("code");
  });

  it("a client learns that the source of its response has failed", async () => {
    const { stream, received } = await response();
    const source = spySource(pieces(), () => settle(20).then(() => Promise.reject(FAILURE)));
    expect(await errorOf(() => Reader.from(source).pipeTo(stream))).toBe(FAILURE);
    await expect(received()).rejects.toThrow();
  });
});

// pipeline takes this for success.
it("a stream that is destroyed while it flushes is an error", async () => {
  const { stream } = writable({ final: () => stream.destroy() });
  await expect(Reader.from(DATA).pipeTo(stream)).rejects.toMatchObject({ code: "ERR_STREAM_PREMATURE_CLOSE" });
});

it("a stream that is left open has all the bytes, and none of our listeners", async () => {
  const { stream, received } = fileStream();
  await Reader.from(pieces(DATA.subarray(0, 30_010))).pipeTo(stream, { leaveOpen: true });
  expectBytes(received(), DATA.subarray(0, 30_010));
  expect([stream.writableEnded, stream.eventNames()]).toEqual([false, []]);
  stream.destroy();
});

it("a stream that writes at once takes no memory for each chunk", () => {
  const heapGrowth = async ({ Reader, load }) => {
    const { Writable } = await load("node:stream");
    const sizes = [];
    function* source() {
      for (let round = 0; round < 2; round++) {
        for (let count = 0; count < 50_000; count++) yield Uint8Array.of(1);
        gc();
        sizes.push(process.memoryUsage().heapUsed);
      }
    }
    await Reader.from(source()).pipeTo(new Writable({ write: (_, __, done) => done() }));
    return sizes[1] - sizes[0];
  };
  expect(inFreshProcess(heapGrowth)).toBeLessThan(2 << 20);
});

it("a FileHandle is written to and closed", async () => {
  const path = temporaryFolder()("out");
  const handle = await fs.promises.open(path, "w");
  await Reader.from(pieces()).pipeTo(handle);
  expectBytes(fs.readFileSync(path), DATA);
  expect(handle.fd).toBe(-1);
});

it.each(["pipe", "file", "ignore"])("process.stdout is written to, as a %s", (kind) => {
  const path = temporaryFolder()("out");
  const script = `import { Reader } from "millrace";
    await Reader.from(process.stdin).pipeTo(process.stdout);
    console.error("settled");`;
  const stdio = ["pipe", kind === "file" ? fs.openSync(path, "w") : kind, "pipe"];
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    input: DATA,
    stdio,
  });
  if (kind === "file") fs.closeSync(stdio[1]);
  expect(String(stderr)).toBe("settled\n");
  if (kind !== "ignore") expectBytes(stdout ?? fs.readFileSync(path), DATA);
});
