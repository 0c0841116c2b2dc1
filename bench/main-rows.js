// The main rows of xz, bzip2 and writing zstd, for Node 24 and Chromium: the two smaller packages, and the wasm peers.
import * as bokuweb from "@bokuweb/zstd-wasm";
import FoxgloveBzip2 from "@foxglove/wasm-bz2";
import xzDecompress from "xz-decompress";
import { bunzip2, XzReader, zstd } from "../dist/index.js";
import { dropping, webStream } from "./contenders.js";
import { assertSame, chunked, giving, race, viewing } from "./measure.js";

const NAMES = ["esbuild", "mdn"];
const ROUNDS = 5;

/** Gives the tables. `load` gives a file of the corpus, or nothing if the program that makes it is missing. */
export async function mainRows(load) {
  const [foxglove] = await Promise.all([FoxgloveBzip2.init(), bokuweb.init()]);
  const writing = (tar, run) => ({ run, verify: () => assertSame(bokuweb.decompress(run()), tar) });
  // Each has our contender first, and then its peer.
  const races = [
    [
      "xz -6",
      "6.tar.xz",
      (input, tar) => ({
        "XzReader.views()": viewing(tar, () => new XzReader(chunked(input))),
        "xz-decompress": dropping(tar, () => new xzDecompress.XzReadableStream(webStream(input))),
      }),
    ],
    [
      "bzip2 -9",
      "9.tar.bz2",
      (input, tar) => ({
        bunzip2: giving(tar, () => bunzip2(input)),
        "@foxglove/wasm-bz2": giving(tar, () => foxglove.decompress(input, tar.length)),
      }),
    ],
    [
      "writing zstd, level 3",
      "tar",
      (tar) => ({
        zstd: writing(tar, () => zstd(tar, { level: 3 })),
        "@bokuweb/zstd-wasm": writing(tar, () => bokuweb.compress(tar, 3)),
      }),
    ],
  ];
  const tables = [];
  for (const [title, ending, contendersOf] of races) {
    const rows = {};
    for (const name of NAMES) {
      const [input, tar] = [await load(`${name}.${ending}`), await load(`${name}.tar`)];
      if (input) rows[name] = await race(tar.length / 1e6, contendersOf(input, tar), ROUNDS);
    }
    const [ours, ...peers] = Object.keys(rows[NAMES[0]] ?? {});
    if (ours) tables.push({ title, unit: "MB/s", rows, ratios: [{ ours, peers }] });
  }
  return tables;
}
