// What the two fuzzers of tar share.
import { decompress } from "millrace";
import { HEADER } from "../../src/abi/tar.ts";
import { tarKernel } from "../../src/formats/tar/kernel.ts";
import { join } from "../support/bytes.js";
import * as T from "../support/tar-builder.js";
import { loadVector } from "../support/vectors.js";
import { around } from "./run.js";

export const TAR_MEMORY = { kernel: tarKernel, inputs: around(HEADER, 0, 1024) };

export const TAR_SEEDS = [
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
  decompress(await loadVector("tar/v7.tar.gz")),
];
