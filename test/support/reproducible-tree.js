import * as fs from "node:fs";
import { mixedBytes, proseBytes } from "./random.js";
import { makeTree } from "./tree.js";

/** The tree whose reproducible archive is pinned by its hash. Never change it. */
export function makeReproducibleTree(root) {
  makeTree(root);
  const files = { large: mixedBytes(1_500_000), exact: proseBytes(2 ** 18), [`${"é".repeat(80)}.txt`]: "pax" };
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(`${root}/${name}`, content);
  for (const name of [...Object.keys(files), "sparse/holes"]) fs.chmodSync(`${root}/${name}`, 0o644);
}
