// All that portable.js runs, and Node's files and streams.
import { createReadStream, createWriteStream, mkdtempSync, readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { deflateSync } from "node:zlib";
import { InflateReader, ZstdReader } from "millrace";
import { extract, openFile } from "millrace/node";
import { portable } from "./portable.js";

export async function inNode(passTime) {
  const out = mkdtempSync("out-");
  await new ZstdReader(createReadStream("sample.tar.zst")).pipeTo(createWriteStream(`${out}/a.tar`));
  await extract(`${out}/a.tar`, `${out}/tree`, { symlinks: "copy" });
  const neverEnding = new PassThrough();
  neverEnding.write(deflateSync("hello"));
  const missing = openFile(`${out}/missing`).bytes();
  return {
    missingFile: await missing.catch(({ code }) => code),
    sinkError: await openFile("sample.tar.zst")
      .pipeTo(createWriteStream(out))
      .catch(({ code }) => code),
    ...(await portable(await openFile("sample.tar.zst").bytes(), passTime)),
    extract: readFileSync(`${out}/tree/sample/notes/Mühlgraben.txt`, "utf8"),
    neverEnding: await new InflateReader(neverEnding).text(),
  };
}
