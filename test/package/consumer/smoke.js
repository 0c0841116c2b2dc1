// A user's program that runs every portable entry, and so every kernel.
import { CodecError, openArchive, Reader, toTransformStream } from "millrace";
import { gunzip, gzip } from "millrace/gzip";
import { readResponse } from "millrace/http";
import { packTar, untar } from "millrace/tar";
import { decodeWtf8, transcode } from "millrace/text";
import { unzstd, ZstdDecoder } from "millrace/zstd";

const utf8 = (text) => new TextEncoder().encode(text);

function errorCodeOf(action) {
  try {
    return action();
  } catch (error) {
    return error instanceof CodecError && error.code;
  }
}

/** `sample` holds the bytes of examples/sample.tar.zst. */
export async function smoke(sample) {
  let json;
  for await (const entry of openArchive(new Response(sample))) {
    if (entry.path.endsWith(".json")) json = JSON.parse(await entry.body.text());
  }
  const piped = new Blob([sample]).stream().pipeThrough(toTransformStream(new ZstdDecoder()));
  const message = utf8("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nmi\r\n2\r\nll\r\n0\r\n\r\n");
  return {
    openArchive: json,
    zstd: untar(unzstd(sample)).length,
    toTransformStream: (await new Response(piped).arrayBuffer()).byteLength,
    truncated: errorCodeOf(() => unzstd(sample.slice(0, -1))),
    gzip: decodeWtf8(gunzip(gzip(utf8("Mühle 水車")))),
    tar: untar(await packTar([{ path: "a.txt", body: "a" }]).bytes())[0].path,
    http: await (await readResponse(Reader.from(message))).body.text(),
    text: [...transcode(utf8("水"), { from: "utf-8", to: "utf-16be" })],
  };
}
