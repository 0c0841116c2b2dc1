import { pipeline } from "node:stream/promises";
import { createTarDecoder } from "modern-tar";
import { Parser } from "tar";
import tarStream from "tar-stream";
import { TarReader } from "../../dist/tar.js";
import { corpusFile } from "../corpus.js";
import { assertSame, chunked, race } from "../measure.js";

/** Each gives the paths in the archive. */
const listers = {
  async TarReader(tar) {
    const paths = [];
    for await (const entry of new TarReader(chunked(tar))) paths.push(entry.path);
    return paths;
  },
  async "tar-stream"(tar) {
    const paths = [];
    const parser = tarStream.extract().on("entry", (header, body, next) => {
      paths.push(header.name);
      body.on("end", next).resume();
    });
    await pipeline(chunked(tar), parser);
    return paths;
  },
  async tar(tar) {
    const paths = [];
    const parser = new Parser({
      onReadEntry(entry) {
        paths.push(entry.path);
        entry.resume();
      },
    });
    const ended = new Promise((resolve) => parser.on("end", resolve));
    for await (const chunk of chunked(tar)) parser.write(chunk);
    parser.end();
    await ended;
    return paths;
  },
  async "modern-tar"(tar) {
    const paths = [];
    for await (const { header, body } of ReadableStream.from(chunked(tar)).pipeThrough(createTarDecoder())) {
      paths.push(header.name);
      await body.cancel();
    }
    return paths;
  },
};

export default async function* () {
  const tar = Buffer.from(await corpusFile("date-fns.tar"));
  const paths = await listers["tar-stream"](tar);
  const contenders = Object.entries(listers).map(([name, list]) => [
    name,
    { run: () => list(tar), verify: async () => assertSame(await list(tar), paths) },
  ]);
  const rows = { "date-fns": await race(paths.length / 1000, Object.fromEntries(contenders)) };
  const ratios = [{ ours: "TarReader", peers: Object.keys(listers).slice(1), target: 4 }];
  yield { title: "Listing a tar archive", unit: "1,000 entries/s", rows, ratios };
}
