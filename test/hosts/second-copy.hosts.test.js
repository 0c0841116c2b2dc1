// Two versions of millrace in one program. The source is one copy, and the build is the other.
import { gzipSync } from "node:zlib";
import * as ours from "millrace";
import { expect, it } from "vitest";
import * as theirs from "../../dist/index.js";
import { chunksOf, join, utf8 } from "../support/bytes.js";
import { errorOf, expectBytes } from "../support/expect.js";
import { DATA } from "../support/pipeline.js";
import { spySource, stall } from "../support/sources.js";
import { rawBlock, zstdFrame } from "../support/zstd-builder.js";

it("its Reader is a source", async () => {
  expect(theirs.Reader).not.toBe(ours.Reader);
  expectBytes(await new ours.GzipReader(new theirs.GzipReader(gzipSync(gzipSync(DATA)))).bytes(), DATA);
});

it.each([1, 5, 999])("its Reader keeps what follows a stream, in chunks of %i", async (size) => {
  const connection = theirs.Reader.from(
    chunksOf(join(zstdFrame([rawBlock("a")]), zstdFrame([rawBlock("b")]), "c"), size),
  );
  const frame = () => new ours.ZstdReader(connection, { singleFrame: true }).text();
  expect([await frame(), await frame(), await connection.text()]).toEqual(["a", "b", "c"]);
});

it("its Reader passes on an abort, and is closed with ours", async () => {
  const controller = new AbortController();
  const reading = errorOf(() => ours.Reader.from(theirs.Reader.from(spySource([DATA], stall), controller)).bytes());
  controller.abort("stop");
  expect(await reading).toBe("stop");
  const source = spySource([DATA]);
  await ours.Reader.from(theirs.Reader.from(source)).close();
  expect(source.closed).toBe(true);
});

it("its ZstdDictionary, whose tables are for its own kernel, is a TypeError", () => {
  const dictionary = new theirs.ZstdDictionary(utf8("some content"));
  expect(() => ours.unzstd(zstdFrame([]), { dictionary })).toThrow(/^dictionary must be/);
});
