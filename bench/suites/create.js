// Whole processes that pack three of the corpus's packages: 73 MB in 4,900 files.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { extract } from "../../dist/node.js";
import { contentsOf } from "../../test/support/tree.js";
import { corpusPath, hasProgram } from "../corpus.js";
import { assertSame, median } from "../measure.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const BENCH = fileURLToPath(new URL("..", import.meta.url));
const NODE_ALONE = "Node's start";
const OURS = "millrace create";

function commandsFor(ending, folder, archive) {
  const gnuTar = (program) =>
    hasProgram("tar") &&
    (!program || hasProgram(program)) && [
      "tar",
      "-cf",
      archive,
      "-C",
      folder,
      ...(program ? ["-I", program] : []),
      "tree",
    ];
  const options = JSON.stringify({ file: archive, cwd: folder, gzip: ending === "tgz", sync: true });
  const ours = [process.execPath, "../dist/cli.cjs", "create", archive, "-C", folder, "tree"];
  const commands = {
    [OURS]: ours,
    "with --reproducible": ending === "tgz" && [...ours, "--reproducible"],
    "node-tar": ending !== "tar.zst" && [process.execPath, "--eval", `require("tar").c(${options}, ["tree"])`],
    "GNU tar": gnuTar({ tgz: "gzip", "tar.zst": "zstd" }[ending]),
    "GNU tar with pigz": ending === "tgz" && gnuTar("pigz"),
    [NODE_ALONE]: [process.execPath, "empty.cjs"],
  };
  return Object.entries(commands).filter(([, command]) => command);
}

const describe = (tree) => JSON.stringify(Object.entries(contentsOf(tree)).sort());

/** The median milliseconds of each command, and the megabytes of its archive, which must hold the tree. */
async function timeCommands(ending, folder, tree) {
  const [archive, back] = [`archive.${ending}`, "back"].map((name) => join(folder, name));
  const commands = commandsFor(ending, folder, archive);
  const samples = commands.map(() => []);
  const sizes = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [name, [program, ...args]]] of commands.entries()) {
      const start = performance.now();
      execFileSync(program, args, { cwd: BENCH });
      samples[index].push(performance.now() - start);
      if (round === 0 && name !== NODE_ALONE) {
        sizes[name] = statSync(archive).size / 1e6;
        await extract(archive, back);
        assertSame(describe(join(back, "tree")), tree);
      }
      for (const path of [archive, back]) rmSync(path, { recursive: true, force: true });
    }
  }
  const times = Object.fromEntries(commands.map(([name], index) => [name, median(samples[index])]));
  return { sizes, times: { ...times, "millrace less start": times[OURS] - times[NODE_ALONE] } };
}

const RATIOS = {
  tar: [
    { ours: OURS, peers: ["node-tar"] },
    { ours: "millrace less start", peers: ["GNU tar"], target: 0.5 },
  ],
  tgz: [
    { ours: OURS, peers: ["node-tar"], target: 1.5 },
    { ours: OURS, peers: ["GNU tar with pigz"] },
  ],
  "tar.zst": [{ ours: "millrace less start", peers: ["GNU tar"] }],
};

export default async function* () {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "millrace-bench-"));
  for (const name of ["date-fns", "typescript", "mdn"]) {
    await extract(await corpusPath(`${name}.tar`), join(folder, "tree", name));
  }
  const tree = describe(join(folder, "tree"));
  const sizeRows = {};
  for (const [ending, ratios] of Object.entries(RATIOS)) {
    const { times, sizes } = await timeCommands(ending, folder, tree);
    sizeRows[`.${ending}`] = sizes;
    yield {
      title: `Creating .${ending}, whole process`,
      unit: "ms",
      isTime: true,
      rows: { "4,900 files": times },
      ratios,
    };
  }
  yield { title: "The sizes of those archives", unit: "MB", rows: sizeRows, ratios: [] };
  rmSync(folder, { recursive: true });
}
