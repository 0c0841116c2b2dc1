import { DecompressReader, decompress, detectFormat, gzip, openArchive, Reader } from "millrace";
import { describe, expect, it } from "vitest";
import { chunksOf, join } from "../support/bytes.js";
import { expectBytes, expectCodecError } from "../support/expect.js";
import { randomBytes } from "../support/random.js";
import * as T from "../support/tar-builder.js";
import * as Z from "../support/zstd-builder.js";

const tar = T.archive(T.file("a", "content"));
const inZstd = (bytes) => Z.zstdFrame([Z.rawBlock(bytes)]);

async function pathsOf(reader) {
  const paths = [];
  for await (const { path } of reader) paths.push(path);
  return paths;
}

describe("layers of compression", () => {
  it("are taken off by openArchive, up to three", async () => {
    for (const input of [gzip(gzip(tar)), gzip(inZstd(gzip(tar)))]) {
      for (const source of [input, chunksOf(input, 1)]) expect(await pathsOf(openArchive(source))).toEqual(["a"]);
    }
    await expectCodecError(() => pathsOf(openArchive(gzip(gzip(gzip(gzip(tar)))))), "UNKNOWN_FORMAT", /gzip data/);
  });

  it("are taken off by decompress one at a time", () => expectBytes(decompress(gzip(inZstd(tar))), inZstd(tar)));

  it.each([0, 900_000])("are each verified, with %i other bytes behind the inner one", async (length) => {
    const outer = gzip(join(gzip(tar), randomBytes(length)));
    await expectCodecError(() => pathsOf(openArchive(outer.with(-6, outer.at(-6) ^ 1))), "CHECKSUM_MISMATCH");
  });

  it("are each held to maxOutputSize", async () => {
    const padded = gzip(join(gzip(tar), new Uint8Array(900_000)));
    await expectCodecError(() => pathsOf(openArchive(padded, { maxOutputSize: 99_999 })), "LIMIT_EXCEEDED");
  });
});

it.each(["BZh91AY&SY", "LZIP", "]", "\xfd7zXZ", "\x28\xb5\x2f\xfd"])(
  "a tar whose first name is %j is a tar",
  async (name) => {
    const input = T.archive(
      T.file(
        Uint8Array.from(name, (character) => character.charCodeAt(0)),
        "content",
      ),
    );
    expect(detectFormat(input)).toBe("tar");
    for (const size of [1, 7, 9999]) {
      expect(await pathsOf(openArchive(chunksOf(input, size)))).toHaveLength(1);
      expectBytes(await new DecompressReader(Reader.from(chunksOf(input, size), { bufferSize: 4 })).bytes(), input);
    }
  },
);

it.each(["LZIP is a format", "LZIP\n", "BZh9 begins a stream"])("the text %j is of no format", (text) => {
  expect(detectFormat(join(text))).toBeUndefined();
});
