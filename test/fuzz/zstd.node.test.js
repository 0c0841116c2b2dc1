import * as libzstd from "@bokuweb/zstd-wasm";
import { readZstdFrameHeader, unzstd, ZstdDecoder } from "millrace/zstd";
import { BLOCK } from "../../src/abi/zstd.ts";
import { zstdKernel } from "../../src/formats/zstd/kernel.ts";
import { join, utf8 } from "../support/bytes.js";
import { mixedBytes, proseBytes } from "../support/random.js";
import { loadVector } from "../support/vectors.js";
import { HAND_MADE_FRAMES, skippableFrame } from "../support/zstd-builder.js";
import { mutateBytes, mutateFrame, pick, takeFrameApart } from "./mutate.js";
import { around, fuzz, pushing } from "./run.js";

await libzstd.init();

const MAX_OUTPUT = 2 ** 20;

const smallFrames = [
  ...(await Promise.all(["short", "raw-blocks", "window-1k"].map((name) => loadVector(`zstd/${name}.zst`)))),
  ...[1, 3, 9, 19].flatMap((level) =>
    [mixedBytes(20_000, level), proseBytes(3000, level)].map((bytes) => libzstd.compress(bytes, level)),
  ),
  ...Object.values(HAND_MADE_FRAMES).map(([frame]) => frame),
];
const takeApart = (frames) => frames.map((frame) => takeFrameApart(frame, readZstdFrameHeader(frame)));
const plainFrames = takeApart(smallFrames);
const trained = await loadVector("zstd/trained.dict");
const trainedFrames = takeApart(
  await Promise.all(["with-trained", "with-trained-long"].map((name) => loadVector(`zstd/${name}.zst`))),
);
const context = libzstd.createDCtx();

const compressor = libzstd.createCCtx();

const SINGLE_SEGMENT = 0x20;
const WINDOW_OF_2_MIB = 11 << 3;

/** Whether `error` is for something that RFC 8878 forbids, and that libzstd does not always look for. */
function isPassedByLibzstd(error, input, dictionary) {
  if (error.code === "LIMIT_EXCEEDED" || input.length === 0) return true;
  // It takes offset 0 for 1, and lets a Huffman stream's last symbol end anywhere.
  if (/offset 0|Huffman stream/.test(error.message)) return true;
  // With the whole output in hand it ignores the window. So the fault must go away if that is larger.
  if (!/before the window|larger than its frame/.test(error.message)) return false;
  if (input[0] !== 0x28 || input[4] & SINGLE_SEGMENT) return true;
  if (input[5] >= WINDOW_OF_2_MIB) return /larger than its frame/.test(error.message);
  const widened = input.with(5, WINDOW_OF_2_MIB);
  try {
    unzstd(widened, { dictionary, maxOutputSize: MAX_OUTPUT });
    return true;
  } catch (next) {
    return isPassedByLibzstd(next, widened, dictionary);
  }
}

const zstdCase = (input, dictionary) => ({
  input,
  decode: pushing(() => new ZstdDecoder({ dictionary, maxOutputSize: MAX_OUTPUT })),
  reference: (length) =>
    libzstd.decompressUsingDict(context, input, dictionary ?? utf8(""), { defaultHeapSize: length + 2 ** 18 }),
  isStricter: (error) => isPassedByLibzstd(error, input, dictionary),
});

const SAMPLES = [mixedBytes(100_000), proseBytes(100_000)];

/** A new frame from libzstd, which there is no excuse for refusing. */
function validCase(random, dictionary) {
  const start = random(50_000);
  const content = pick(random, SAMPLES).subarray(start, start + 1 + random(2 ** (4 + random(12))));
  const level = 1 + random(1 + random(dictionary ? 9 : 19));
  const input = dictionary
    ? libzstd.compressUsingDict(compressor, content, dictionary, level)
    : libzstd.compress(content, level);
  return { input, decode: zstdCase(input, dictionary).decode, reference: () => content };
}

const memory = { kernel: zstdKernel, inputs: around(BLOCK, 2048, 4096) };

fuzz("zstd", {
  ...memory,
  next(random) {
    if (!random(20)) return validCase(random);
    if (random(5)) return zstdCase(mutateFrame(random, plainFrames));
    return zstdCase(mutateBytes(random, join(skippableFrame("s"), pick(random, smallFrames)).subarray(9 * random(2))));
  },
});

fuzz("dictionaries", {
  ...memory,
  next(random) {
    if (!random(20)) return validCase(random, trained);
    const tables = 8 + random(200);
    const dictionary = random(3)
      ? join(trained.subarray(0, 8), mutateBytes(random, trained.subarray(8, tables)), trained.subarray(tables))
      : trained;
    return zstdCase(mutateFrame(random, trainedFrames), dictionary);
  },
});
