import * as M from "millrace";
import { describe, expect, it } from "vitest";
import { join, utf8 } from "../support/bytes.js";
import { expectBytes, expectCodecError } from "../support/expect.js";
import { chunkedBody } from "../support/http-builder.js";
import { proseBytes } from "../support/random.js";
import { rawBlock, zstdFrame } from "../support/zstd-builder.js";

const text = proseBytes(100_000);
const through = async (stream) =>
  new Uint8Array(await new Response(new Blob([text]).stream().pipeThrough(stream)).arrayBuffer());
const gzipped = await through(new CompressionStream("gzip"));

describe.each([
  ["unzstd", M.unzstd, zstdFrame([rawBlock(text.subarray(0, 500)), rawBlock(text.subarray(500))]), text],
  ["gunzip", M.gunzip, gzipped, text],
  ["decompress", M.decompress, gzipped, text],
  ["inflate", M.inflate, await through(new CompressionStream("deflate")), text],
  ["dechunk", M.dechunk, chunkedBody(text, 999), text],
  ["transcode", M.transcode, text, text],
  ["gzip", M.gzip, text, M.gzip(text)],
])("%s", (_, oneShot, input, output) => {
  it("writes into the array, and gives the filled part", () => {
    const memory = new Uint8Array(output.length + 20).fill(7);
    const result = oneShot(input, { into: new DataView(memory.buffer, 10) });
    expect([result.buffer === memory.buffer, result.byteOffset, result.length]).toEqual([true, 10, output.length]);
    expectBytes(memory, join(Array(10).fill(7), output, Array(10).fill(7)));
    expectBytes(oneShot(input, { into: new ArrayBuffer(output.length) }), output);
  });

  it("says how much room is missing", async () => {
    const into = new Uint8Array(output.length - 1);
    const error = await expectCodecError(() => oneShot(input, { into }), "BUFFER_TOO_SMALL");
    expect(error).toMatchObject({ option: "into", required: output.length });
  });

  it("refuses other libraries' ways to say it", () => {
    const out = new Uint8Array(output.length);
    for (const options of [out, out.buffer, { out }, { into: [] }]) {
      expect(() => oneShot(input, options)).toThrow(TypeError);
      expect(() => oneShot(input, options)).toThrow(/into/);
    }
  });
});

it("refuses to write over its input, but may write beside it", () => {
  const memory = join("3\r\nabc\r\n0\r\n\r\n", "...");
  const input = memory.subarray(0, -3);
  expect(() => M.dechunk(input, { into: memory.subarray(-4) })).toThrow(/overlap/);
  expectBytes(M.dechunk(input, { into: memory.subarray(-3) }), utf8("abc"));
});

it("holds to maxOutputSize as well", () =>
  expectCodecError(() => M.gunzip(gzipped, { into: new Uint8Array(text.length), maxOutputSize: 9 }), "LIMIT_EXCEEDED"));
