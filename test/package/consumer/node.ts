// Only compiled, with Node's types and without the DOM's.
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { openArchive, toTransformStream } from "millrace";
import { type ExtractResult, extract, openFile, packDirectory, toNodeTransform } from "millrace/node";
import { ZstdDecoder } from "millrace/zstd";

(await extract("a.tar.zst", "out", { symlinks: "copy" })) satisfies ExtractResult;
await openArchive(openFile("a.tar.zst")).next();
await openArchive(createReadStream("a.tar.zst")).next();
await packDirectory("out").pipeTo(createWriteStream("a.tar"));
await pipeline(createReadStream("a.zst"), toNodeTransform(new ZstdDecoder()), createWriteStream("a"));
(await fetch("a.zst")).body?.pipeThrough(toTransformStream(new ZstdDecoder()));

// @ts-expect-error there is no such policy
await extract("a.tar.zst", "out", { symlinks: "follow" });
