import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import napi from "@napi-rs/lzma";
import xzDecompress from "xz-decompress";
import { unxz, XzReader } from "../../dist/xz.js";
import { CACHE, CORPUS_NAMES, corpusFile, hasProgram } from "../corpus.js";
import { chunked, giving, race, viewing } from "../measure.js";

/** A run takes up to a second. */
const ROUNDS = 5;

/** The path of a package at the default level, in one block with a CRC-64. */
function compressedPath(name, tar) {
  const path = join(CACHE, `${name}.6.tar.xz`);
  if (!existsSync(path)) writeFileSync(path, execFileSync("xz", ["-6", "-T1"], { input: tar, maxBuffer: 2 ** 30 }));
  return path;
}

/** The whole process, whose start is a millisecond or two. It fails if the check does not match. */
function native(path) {
  const run = () => execFileSync("xz", ["-t", "-T1", path]);
  return { run, verify: run };
}

export async function racePackage(name) {
  const tar = await corpusFile(`${name}.tar`);
  const path = compressedPath(name, tar);
  const input = readFileSync(path);
  const contenders = {
    "XzReader.views()": viewing(tar, () => new XzReader(chunked(input))),
    "xz-decompress": viewing(tar, () => ({
      views: () => new xzDecompress.XzReadableStream(ReadableStream.from(chunked(input))),
    })),
    "xz -t": native(path),
    unxz: giving(tar, () => unxz(input)),
    "@napi-rs/lzma": giving(tar, () => napi.xz.decompressSync(input)),
  };
  return race(tar.length / 1e6, contenders, ROUNDS);
}

export default async function* () {
  if (!hasProgram("xz")) return;
  const rows = {};
  for (const name of CORPUS_NAMES) rows[`${name} -6`] = await racePackage(name);
  const ratios = [
    { ours: "XzReader.views()", peers: ["xz -t"] },
    { ours: "XzReader.views()", peers: ["xz-decompress"] },
    { ours: "unxz", peers: ["@napi-rs/lzma"] },
  ];
  yield { title: "xz", unit: "MB/s", rows, ratios };
}
