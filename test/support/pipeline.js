// Node's own pipeline is the judge of how a stream ends.
import { once } from "node:events";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Reader } from "millrace";
import { expect, onTestFinished } from "vitest";
import { chunksOf, joinAll } from "./bytes.js";
import { expectBytes } from "./expect.js";
import { randomBytes } from "./random.js";

export const DATA = Buffer.from(randomBytes(200_000));
export const pieces = (bytes = DATA) => [...chunksOf(bytes, 30_000)];
export const FAILURE = new Error("broken");
export const ignore = () => {};

const PATIENCE_MS = 5000;

/** "succeeds", "fails", "passes the error on" or "hangs". */
async function verdictOf(work) {
  let timer;
  const hang = new Promise((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MS, "hangs");
  });
  const end = work().then(
    () => "succeeds",
    (error) => (error === FAILURE ? "passes the error on" : "fails"),
  );
  return Promise.race([end, hang]).finally(() => clearTimeout(timer));
}

/** `open` gives `{ stream }`, and for a source that is not to give DATA, `bytes`. */
export async function expectSourceVerdict(open, verdict) {
  const [theirs, ours] = [[], []];
  const collector = new Writable({ write: (chunk, _, done) => done(void theirs.push(chunk)) });
  const first = await open();
  expect(await verdictOf(async () => pipeline(first.stream, collector)), "pipeline").toBe(verdict);
  const { stream, bytes = DATA } = await open();
  expect(await verdictOf(async () => ours.push(await Reader.from(stream).bytes())), "millrace").toBe(verdict);
  if (verdict === "succeeds") for (const chunks of [theirs, ours]) expectBytes(joinAll(chunks), bytes);
}

/** `open` gives `{ stream }`, and for a sink that is to succeed, `received`, which gives what it got. */
export async function expectSinkVerdict(open, verdict, bytes = DATA) {
  const ways = {
    pipeline: (stream) => pipeline(Readable.from(pieces(bytes)), stream),
    millrace: (stream) => Reader.from(pieces(bytes)).pipeTo(stream),
  };
  for (const [name, pipe] of Object.entries(ways)) {
    const { stream, received } = await open();
    expect(await verdictOf(async () => pipe(stream)), name).toBe(verdict);
    if (verdict === "succeeds") expectBytes(await received(), bytes, name);
  }
}

/** Starts `server` on a free port of this machine, until the test's end. */
export async function serve(server) {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return { server, port, url: `http://127.0.0.1:${port}` };
}
