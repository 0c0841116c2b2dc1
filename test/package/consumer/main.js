// Prints the results of smoke.js and of the entry for Node. Its argument is the path of examples/sample.tar.zst.
import { createReadStream, createWriteStream, mkdtempSync, readFileSync, statSync } from "node:fs";
import { argv } from "node:process";
import { pipeline } from "node:stream/promises";
import { extract, openFile, packDirectory, toNodeTransform } from "millrace/node";
import { untar } from "millrace/tar";
import { ZstdDecoder } from "millrace/zstd";
import { smoke } from "./smoke.js";

const samplePath = argv[2];
const out = mkdtempSync("out-");

await extract(samplePath, `${out}/tree`, { symlinks: "copy" });
await pipeline(createReadStream(samplePath), toNodeTransform(new ZstdDecoder()), createWriteStream(`${out}/a.tar`));

const results = {
  ...(await smoke(await openFile(samplePath).bytes())),
  extract: readFileSync(`${out}/tree/sample/notes/Mühlgraben.txt`, "utf8"),
  packDirectory: untar(await packDirectory(`${out}/tree`).bytes()).filter(({ type }) => type === "file").length,
  toNodeTransform: statSync(`${out}/a.tar`).size,
};
console.log(JSON.stringify(results));
