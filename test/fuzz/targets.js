// What is fuzzed. A target's `next(random)` makes a case: its `input`; `decode(chunks, emit)`, which emits bytes; and
// perhaps `reference()`, which gives an independent decoder's output or throws. Unless the case `isStricter`, all that
// the reference accepts must be accepted.
import { HTTPParser } from "node:_http_common";
import * as zlib from "node:zlib";
import * as libzstd from "@bokuweb/zstd-wasm";
import * as M from "millrace";
import * as HttpAbi from "../../src/abi/http.ts";
import * as InflateAbi from "../../src/abi/inflate.ts";
import * as TarAbi from "../../src/abi/tar.ts";
import * as TextAbi from "../../src/abi/text.ts";
import * as ZstdAbi from "../../src/abi/zstd.ts";
import { inflateKernel } from "../../src/formats/gzip/kernel.ts";
import { httpKernel } from "../../src/formats/http/kernel.ts";
import { tarKernel } from "../../src/formats/tar/kernel.ts";
import { textKernel } from "../../src/formats/text/kernel.ts";
import { zstdKernel } from "../../src/formats/zstd/kernel.ts";
import { join, utf8 } from "../support/bytes.js";
import { chunkedBody, message } from "../support/http-builder.js";
import { mixedBytes, proseBytes, randomText } from "../support/random.js";
import * as T from "../support/tar-builder.js";
import { loadVector, vectorsOf } from "../support/vectors.js";
import { HAND_MADE_FRAMES, skippableFrame } from "../support/zstd-builder.js";
import { HTTP_TOKENS, mutateBytes, mutateFrame, mutateTar, pick, TEXT_TOKENS, takeFrameApart } from "./mutate.js";

await libzstd.init();

const MAX_OUTPUT = 2 ** 20;
const around = (address, before, after) => [[address - before, address + after]];

const pushing = (createDecoder) => (chunks, emit) => {
  const decoder = createDecoder();
  for (const chunk of chunks) for (const output of decoder.push(chunk)) emit(output);
  for (const output of decoder.end()) emit(output);
};

const smallFrames = [
  ...(await Promise.all(["short", "raw-blocks", "window-1k"].map((name) => loadVector(`zstd/${name}.zst`)))),
  ...[1, 3, 9, 19].flatMap((level) =>
    [mixedBytes(20_000, level), proseBytes(3000, level)].map((bytes) => libzstd.compress(bytes, level)),
  ),
  ...Object.values(HAND_MADE_FRAMES).map(([frame]) => frame),
];
const takeApart = (frames) => frames.map((frame) => takeFrameApart(frame, M.readZstdFrameHeader(frame)));
const plainFrames = takeApart(smallFrames);
const trained = await loadVector("zstd/trained.dict");
const trainedFrames = takeApart(
  await Promise.all(["with-trained", "with-trained-long"].map((name) => loadVector(`zstd/${name}.zst`))),
);
const context = libzstd.createDCtx();

const zstdCase = (input, dictionary) => ({
  input,
  decode: pushing(() => new M.ZstdDecoder({ dictionary, maxOutputSize: MAX_OUTPUT })),
  reference: (length) =>
    libzstd.decompressUsingDict(context, input, dictionary ?? utf8(""), { defaultHeapSize: length + 2 ** 17 }),
  // libzstd lets some invalid frames pass, such as those with an offset of 0 or past the window.
  isStricter: true,
});
const zstdMemory = { kernel: zstdKernel, inputs: around(ZstdAbi.BLOCK, 2048, 4096) };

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

const tarSeeds = [
  T.archive(
    T.pax({ comment: "c", uid: 5 }, "g"),
    T.pax({ path: "é/p", mtime: "1.5", size: 3 }),
    T.file("a", "abc"),
    T.directory("d/"),
  ),
  T.archive(
    T.longName("l".repeat(120), "K"),
    T.longName("n".repeat(120)),
    T.symlink("s", "t", { magic: T.GNU_MAGIC }),
    T.file("v7", "x", { magic: "" }),
  ),
  T.archive(T.sparseFile("s", 99, [1, 2, 50, 1], "abc"), T.STAR_SPARSE_FILE),
  T.archive(
    T.pax({ "GNU.sparse.major": 1, "GNU.sparse.realsize": 9 }),
    T.file("s", join(T.padded("2\n1\n2\n9\n0\n"), "ab")),
  ),
  T.archive(
    T.file("old", "ab", {
      type: "S",
      magic: T.GNU_MAGIC,
      at: { 386: T.octal(5, 12), 398: T.octal(2, 12), 483: T.octal(9, 12) },
    }),
  ),
  M.decompress(await loadVector("tar/v7.tar.gz")),
];

const chunkedSeeds = [
  chunkedBody(proseBytes(200), 16, "Sum: 1\r\n"),
  utf8('0A;a=b ;c="d\\"e"\r\n0123456789\r\n00;z\r\n\r\n'),
  chunkedBody(proseBytes(2200), 2100),
];
const messageSeeds = [
  join(
    message(["POST /a HTTP/1.1", "Host: x", "Content-Length: 3"], "abc"),
    message(["GET / HTTP/1.0", "Connection: keep-alive"]),
  ),
  message(
    ["PUT / HTTP/1.1", "Transfer-Encoding: deflate, chunked"],
    chunkedBody(zlib.deflateSync("coded"), 4, "A: b\r\n"),
  ),
  join(
    message(["HTTP/1.1 100 Continue"]),
    message(["HTTP/1.1 200 OK", "Content-Encoding: gzip"], zlib.gzipSync("coded")),
  ),
];

function dechunkWithLlhttp(input) {
  const parser = new HTTPParser();
  const pieces = [];
  let body;
  parser.initialize(HTTPParser.RESPONSE, {});
  parser[HTTPParser.kOnBody] = (bytes) => pieces.push(bytes);
  parser[HTTPParser.kOnMessageComplete] = () => {
    body ??= Buffer.concat(pieces);
  };
  parser.execute(message(["HTTP/1.1 200 OK", "Transfer-Encoding: chunked"], input));
  parser.close();
  if (!body) throw new Error("refused");
  return body;
}

async function readMessages(read, chunks, emit) {
  const connection = M.Reader.from(chunks);
  try {
    for (let found = await read(connection); found; found = await read(connection)) {
      emit(utf8(JSON.stringify([found.target, found.status, found.keepAlive, ...found.headers])));
      for await (const chunk of found.body) emit(chunk);
    }
  } finally {
    await connection.close();
  }
}

export const TARGETS = {
  zstd: {
    ...zstdMemory,
    next: (random) =>
      zstdCase(
        random(5)
          ? mutateFrame(random, plainFrames)
          : mutateBytes(random, join(skippableFrame("s"), pick(random, smallFrames)).subarray(9 * random(2))),
      ),
  },
  dictionaries: {
    ...zstdMemory,
    next(random) {
      const tables = 8 + random(200);
      const dictionary = random(3)
        ? join(trained.subarray(0, 8), mutateBytes(random, trained.subarray(8, tables)), trained.subarray(tables))
        : trained;
      return zstdCase(mutateFrame(random, trainedFrames), dictionary);
    },
  },
  inflate: {
    kernel: inflateKernel,
    inputs: around(InflateAbi.INPUT, 1024, 4096),
    next(random) {
      if (random(5)) {
        const input = mutateBytes(random, pick(random, deflateSeeds));
        return {
          input,
          decode: pushing(() => new M.InflateDecoder({ format: "raw" })),
          reference: () => zlib.inflateRawSync(input),
        };
      }
      const input = mutateBytes(random, join(pick(random, wrappedSeeds), pick(random, wrappedSeeds)));
      return { input, decode: pushing(() => new M.GzipDecoder()), reference: () => zlib.gunzipSync(input) };
    },
  },
  tar: {
    kernel: tarKernel,
    inputs: around(TarAbi.HEADER, 0, 1024),
    next: (random) => ({
      input: mutateTar(random, pick(random, tarSeeds)),
      async decode(chunks, emit) {
        for await (const entry of new M.TarReader(chunks)) {
          emit(join(JSON.stringify([entry, entry.pax]), entry.rawPath));
          emit(await entry.body.take(Math.min(entry.size, 4096)));
        }
      },
    }),
  },
  http: {
    kernel: httpKernel,
    inputs: around(HttpAbi.INPUT, 16, 4096),
    next(random) {
      if (random(2)) {
        const input = mutateBytes(random, pick(random, chunkedSeeds), HTTP_TOKENS);
        return {
          input,
          decode: pushing(() => new M.ChunkedDecoder({ onExtensions() {} })),
          reference: () => dechunkWithLlhttp(input),
          isStricter: true,
        };
      }
      const seed = pick(random, messageSeeds);
      const read = seed === messageSeeds[2] ? M.readResponse : M.readRequest;
      return {
        input: mutateBytes(random, seed, HTTP_TOKENS),
        decode: (chunks, emit) => readMessages(read, chunks, emit),
      };
    },
  },
  text: {
    kernel: textKernel,
    inputs: around(TextAbi.INPUT, 0, 2048),
    next(random) {
      const [from, to] = [0, 1].map(() => pick(random, ["utf-8", "wtf-8", "utf-16le", "utf-16be"]));
      const errors = pick(random, ["throw", "replace"]);
      const valid = M.transcode(M.encodeWtf8(randomText(random(80), random(1e9))), {
        from: "wtf-8",
        to: from,
        errors: "replace",
      });
      const input = mutateBytes(random, valid, TEXT_TOKENS);
      const decode = pushing(() => new M.TranscodeDecoder({ from, to, errors }));
      // TextDecoder knows nothing of lone surrogates that are kept.
      if (from === "wtf-8" || (from !== "utf-8" && to !== "utf-8")) return { input, decode };
      const reference = () => {
        const text = new TextDecoder(from, { fatal: errors === "throw", ignoreBOM: true }).decode(input);
        const bytes = Buffer.from(text, to.includes("16") ? "utf16le" : "utf8");
        return to === "utf-16be" ? bytes.swap16() : bytes;
      };
      return { input, decode, reference };
    },
  },
};
