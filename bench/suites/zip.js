// The corpus as Info-ZIP packs it: extracted by whole processes, and read in memory.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import AdmZip from "adm-zip";
import { unzipSync } from "fflate";
import { unzip, ZipReader } from "../../dist/zip.js";
import { contentsOf } from "../../test/support/tree.js";
import { CACHE, CORPUS_NAMES, corpusPath } from "../corpus.js";
import { assertSame, median, race } from "../measure.js";

/** Some peers take seconds, so a command is run until it has had this long, and 11 times at the most. */
const BUDGET_MS = 1500;
const MAX_ROUNDS = 11;
const NPM_EXTRACTORS = ["adm-zip", "unzipper", "extract-zip"];

async function zipPath(name, folder) {
  const path = join(CACHE, `${name}.zip`);
  if (existsSync(path)) return path;
  execFileSync("tar", ["-xf", await corpusPath(`${name}.tar`), "-C", folder]);
  execFileSync("zip", ["-qrm", path, "package"], { cwd: folder });
  return path;
}

function extractors(archive, out) {
  const script = (source) => [process.execPath, "--eval", `const [, from, to] = process.argv; ${source}`, archive, out];
  return {
    "millrace extract": [process.execPath, "../dist/cli.cjs", "extract", archive, "-C", out],
    "adm-zip": script(`new (require("adm-zip"))(from).extractAllTo(to)`),
    unzipper: script(`require("unzipper").Open.file(from).then((zip) => zip.extract({ path: to, concurrency: 8 }))`),
    "extract-zip": script(`require("extract-zip")(from, { dir: to })`),
    // It has no extraction of its own, so this is the least that would do: no checks, modes or times.
    fflate: script(`for (const [name, data] of Object.entries(require("fflate").unzipSync(fs.readFileSync(from))))
      name.endsWith("/") ? fs.mkdirSync(path.join(to, name)) : fs.writeFileSync(path.join(to, name), data)`),
    unzip: ["unzip", "-q", archive, "-d", out],
  };
}

/** The median milliseconds of each command, which take turns. All must make the same tree. */
function timeExtractors(archive, out) {
  const runs = Object.entries(extractors(archive, out)).map(([name, command]) => ({
    name,
    command,
    times: [],
    spent: 0,
  }));
  const trees = new Set();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const run of runs.filter(({ spent }) => spent < BUDGET_MS)) {
      mkdirSync(out);
      const start = performance.now();
      execFileSync(run.command[0], run.command.slice(1), { cwd: fileURLToPath(new URL("..", import.meta.url)) });
      run.times.push(performance.now() - start);
      run.spent += run.times.at(-1);
      if (round === 0) trees.add(JSON.stringify(Object.entries(contentsOf(out)).sort()));
      rmSync(out, { recursive: true });
    }
  }
  if (trees.size !== 1) throw new Error("the trees differ");
  return Object.fromEntries(runs.map(({ name, times }) => [name, median(times)]));
}

/** Each contender gives every entry's content, and they are all kept. */
function raceInMemory(archive) {
  const expected = execFileSync("unzip", ["-p", archive], { maxBuffer: 2 ** 30 });
  const bytes = readFileSync(archive);
  const collecting = (run) => ({ run, verify: async () => assertSame(Buffer.concat(await run()), expected) });
  const contenders = {
    unzip: collecting(() => unzip(bytes).map(({ data }) => data)),
    ZipReader: collecting(async () => {
      const contents = [];
      for await (const { body } of new ZipReader(bytes)) contents.push(await body.bytes());
      return contents;
    }),
    "fflate, no CRC": collecting(() => Object.values(unzipSync(bytes))),
    "adm-zip": collecting(() => new AdmZip(bytes, { noSort: true }).getEntries().map((entry) => entry.getData())),
  };
  return race(expected.length / 1e6, contenders, 5);
}

export default async function* () {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "millrace-bench-"));
  const [onDisk, inMemory] = [{}, {}];
  for (const name of CORPUS_NAMES) {
    const archive = await zipPath(name, folder);
    if (name === "date-fns" || name === "typescript") onDisk[name] = timeExtractors(archive, join(folder, "out"));
    inMemory[name] = await raceInMemory(archive);
  }
  rmSync(folder, { recursive: true });
  const ours = "millrace extract";
  yield {
    title: "Extracting .zip, whole process",
    unit: "ms",
    isTime: true,
    rows: onDisk,
    ratios: [
      { ours, peers: NPM_EXTRACTORS, target: 3, on: "date-fns" },
      { ours, peers: ["fflate"] },
      { ours, peers: ["unzip"] },
    ],
  };
  const ratios = ["unzip", "ZipReader"].map((name) => ({ ours: name, peers: ["fflate, no CRC", "adm-zip"] }));
  yield { title: "zip in memory, collected", unit: "MB/s", rows: inMemory, ratios };
}
