// Whole processes, as a user of a command line waits for them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { contentsOf } from "../../test/support/tree.js";
import { corpusPath, hasProgram } from "../corpus.js";
import { assertSame, median } from "../measure.js";

const ROUNDS = 11;
const BENCH = fileURLToPath(new URL("..", import.meta.url));
const NODE_ALONE = "Node's start";

const script = (source) => [process.execPath, "--eval", source];

function commandsFor(archive, out) {
  const [from, to] = [archive, out].map((path) => JSON.stringify(path));
  const piped = (sink) =>
    `require("stream/promises").pipeline(fs.createReadStream(${from}), zlib.createGunzip(), ${sink})`;
  const npmPeers = {
    tar: script(`require("tar").x({ file: ${from}, cwd: ${to}, sync: true })`),
    "modern-tar": script(`import("modern-tar/fs").then(({ unpackTar }) => ${piped(`unpackTar(${to})`)})`),
    "tar-fs": script(piped(`require("tar-fs").extract(${to})`)),
  };
  return {
    "millrace extract": [process.execPath, "../dist/cli.cjs", "extract", archive, "-C", out],
    ...(archive.endsWith(".tgz") && npmPeers),
    ...(hasProgram("tar") && hasProgram("zstd") && { "GNU tar": ["tar", "-xf", archive, "-C", out] }),
    [NODE_ALONE]: [process.execPath, "empty.cjs"],
  };
}

/** The median milliseconds of each command. All must make the same tree. */
function timeCommands(commands, out) {
  const times = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  let tree;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, [program, ...args]] of Object.entries(commands)) {
      mkdirSync(out);
      const start = performance.now();
      execFileSync(program, args, { cwd: BENCH });
      times[name].push(performance.now() - start);
      if (round === 0 && name !== NODE_ALONE) {
        const made = JSON.stringify(Object.entries(contentsOf(out)).sort());
        tree ??= made;
        assertSame(made, tree);
      }
      rmSync(out, { recursive: true });
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

export default async function* () {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "millrace-bench-"));
  const out = join(folder, "out");
  for (const ending of ["tgz", "3.tar.zst"]) {
    const rows = {};
    for (const name of ["date-fns", "typescript"]) {
      const times = timeCommands(commandsFor(await corpusPath(`${name}.${ending}`), out), out);
      rows[name] = { ...times, "millrace less start": times["millrace extract"] - times[NODE_ALONE] };
    }
    const ratios = [
      { ours: "millrace extract", peers: ["tar", "modern-tar", "tar-fs"], target: 2.5, on: "date-fns" },
      { ours: "millrace less start", peers: ["GNU tar"], target: 0.67 },
    ];
    yield {
      title: `Extracting ${ending === "tgz" ? ".tgz" : ".tar.zst"}, whole process`,
      unit: "ms",
      isTime: true,
      rows,
      ratios,
    };
  }
  rmSync(folder, { recursive: true });
}
