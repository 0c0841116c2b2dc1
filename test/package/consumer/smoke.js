// A user's program that runs every portable entry, and so every kernel.
import { CodecError, openArchive, Reader, toTransformStream } from "millrace";
import { bunzip2 } from "millrace/bzip2";
import { gunzip, gzip } from "millrace/gzip";
import { readResponse } from "millrace/http";
import { packTar, untar } from "millrace/tar";
import { decodeWtf8, transcode } from "millrace/text";
import { unxz } from "millrace/xz";
import { unzip } from "millrace/zip";
import { unzstd, ZstdDecoder, zstd } from "millrace/zstd";

const utf8 = (text) => new TextEncoder().encode(text);

const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

// As the xz, bzip2 and zip programs wrote them.
const XZ = "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQADbWlsbACN8dqxQ6wNVAABHARvLJzBH7bzfQEAAAAABFla";
const BZIP2 = "QlpoOTFBWSZTWayHRLgAAAGBgCoAEAAgACGaaDNNEzxdyRThQkKyHRLg";
const ZIP = `UEsDBBQAAAAIAOSlk11ueDLoCQAAABQAAAAFAAAAdy50eHQrz0hNzSlHJQBQSwECHgMUAAAACADkpZNdbngy6AkAAAAUAAAABQAAAAAAAAAB
  AAAApIEAAAAAdy50eHRQSwUGAAAAAAEAAQAzAAAALAAAAAAA`;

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
    xz: decodeWtf8(unxz(fromBase64(XZ))),
    bzip2: decodeWtf8(bunzip2(fromBase64(BZIP2))),
    zip: decodeWtf8(unzip(fromBase64(ZIP))[0].data),
    zstdWriting: decodeWtf8(unzstd(zstd(utf8("sluice ".repeat(3))))),
    tar: untar(await packTar([{ path: "a.txt", body: "a" }]).bytes())[0].path,
    http: await (await readResponse(Reader.from(message))).body.text(),
    text: [...transcode(utf8("水"), { from: "utf-8", to: "utf-16be" })],
  };
}
