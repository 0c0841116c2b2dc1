import * as zlib from "node:zlib";
import { GzipDecoder, InflateDecoder } from "millrace/gzip";
import { INPUT } from "../../src/abi/inflate.ts";
import { inflateKernel } from "../../src/formats/gzip/kernel.ts";
import { join } from "../support/bytes.js";
import { mixedBytes, proseBytes } from "../support/random.js";
import { loadVector, vectorsOf } from "../support/vectors.js";
import { mutateBytes, pick } from "./mutate.js";
import { around, fuzz, pushing } from "./run.js";

const deflateSeeds = [proseBytes(30), proseBytes(2000), mixedBytes(20_000)].flatMap((bytes) =>
  [
    { level: 0 },
    { level: 1, memLevel: 1 },
    { level: 9 },
    { strategy: zlib.constants.Z_FIXED },
    { strategy: zlib.constants.Z_HUFFMAN_ONLY },
  ].map((options) =>
    zlib.deflateRawSync(options.level === 0 || options.strategy === 2 ? bytes.subarray(0, 900) : bytes, options),
  ),
);
const wrappedSeeds = await Promise.all(
  vectorsOf("gzip")
    .filter(([, { size }]) => size < 999)
    .map(([name]) => loadVector(name)),
);

const zlibSeeds = [9, 15].map((windowBits) => zlib.deflateSync(proseBytes(40), { windowBits }));

const inflating = (input, format, reference) => ({
  input,
  decode: pushing(() => new InflateDecoder({ format })),
  reference: () => reference(input),
});

fuzz("inflate", {
  kernel: inflateKernel,
  inputs: around(INPUT, 1024, 4096),
  next(random) {
    if (random(4)) return inflating(mutateBytes(random, pick(random, deflateSeeds)), "raw", zlib.inflateRawSync);
    if (!random(4)) return inflating(mutateBytes(random, pick(random, zlibSeeds)), "zlib", zlib.inflateSync);
    const input = mutateBytes(random, join(pick(random, wrappedSeeds), pick(random, wrappedSeeds)));
    return { input, decode: pushing(() => new GzipDecoder()), reference: () => zlib.gunzipSync(input) };
  },
});
