// The paths on which millrace waits, with each kind of source and sink. smoke.js has every format.
import { GzipReader, gzip, openArchive, packTar, Reader } from "millrace";

const utf8 = (text) => new TextEncoder().encode(text);

async function* slowly(bytes) {
  for (const byte of bytes) yield Uint8Array.of(byte);
}

async function pipedTo(makeSink) {
  const bytes = [];
  await new GzipReader(slowly(gzip(utf8("hello")))).pipeTo(makeSink((chunk) => bytes.push(...chunk)));
  return String.fromCharCode(...bytes);
}

/** It is full at every other write. */
function fitfulSink(take) {
  let isFull = false;
  return {
    write(chunk) {
      isFull = !isFull;
      if (!isFull) take(chunk);
      return isFull ? 0 : chunk.length;
    },
  };
}

/** `passTime` makes it seem to millrace that it has worked for long, and must give the event loop a turn. */
export async function waits(passTime = () => {}) {
  const compressed = gzip(utf8("hello"));
  const controller = new AbortController();
  const { signal } = controller;
  const lines = [];
  for await (const line of Reader.from(slowly(utf8("a\nb")), { signal }).lines()) {
    lines.push(line);
    passTime();
  }
  const paths = [];
  for await (const entry of openArchive(packTar([{ path: "a", body: new Blob(["b"]) }]))) {
    paths.push(entry.path, await entry.body.text());
  }
  const stalled = Reader.from(new ReadableStream(), { signal }).bytes();
  controller.abort("stop");
  return {
    abort: await stalled.catch((reason) => reason),
    blob: await Reader.from(new Blob(["hello"])).text(),
    response: await new GzipReader(new Response(compressed)).text(),
    stream: await new Response(new GzipReader(new Blob([compressed]).stream()).stream()).text(),
    webSink: await pipedTo((write) => new WritableStream({ write })),
    fitfulSink: await pipedTo(fitfulSink),
    lines,
    paths,
  };
}
