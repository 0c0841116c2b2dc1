// How whole processes are timed, as a user of a command line waits for them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { contentsOf } from "../test/support/tree.js";
import { median } from "./measure.js";

const BENCH = fileURLToPath(new URL(".", import.meta.url));
const MAX_ROUNDS = Number(process.env.BENCH_ROUNDS ?? 11);
/** A slow command has fewer rounds: it stops once it has had three, and this long in all. */
const ENOUGH_MS = 2000 * MAX_ROUNDS;
/** With this variable, which some machines set, each start of Node parses a file of certificates and takes twice as long. */
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

export const NODE_ALONE = "Node's start";
export const nodeAlone = { [NODE_ALONE]: [process.execPath, "empty.cjs"] };
export const millrace = (...args) => [process.execPath, "../dist/cli.cjs", ...args];
export const script = (source, ...args) => [process.execPath, "--eval", source, ...args];

/** A folder in memory, where there is such a place. It is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "millrace-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

export const describeTree = (folder) => JSON.stringify(Object.entries(contentsOf(folder)).sort());

/**
 * The median milliseconds of each command, which take turns. Each finds the folder `out` empty. After each one's first
 * run `describe(name)` says what it made, and all must have made the same.
 */
export async function timeCommands(commands, out, describe = () => describeTree(out)) {
  const runs = Object.entries(commands).flatMap(([name, command]) => (command ? { name, command, times: [] } : []));
  const wantsMore = ({ times }) => times.length < 3 || times.reduce((sum, time) => sum + time) < ENOUGH_MS;
  const made = new Set();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const { name, command, times } of runs.filter(wantsMore)) {
      mkdirSync(out);
      const start = performance.now();
      execFileSync(command[0], command.slice(1), { cwd: BENCH, env: ENVIRONMENT });
      times.push(performance.now() - start);
      if (round === 0 && name !== NODE_ALONE) made.add(await describe(name));
      rmSync(out, { recursive: true });
    }
  }
  if (made.size !== 1) throw new Error(`${Object.keys(commands).join(", ")} do not all make the same`);
  return Object.fromEntries(runs.map(({ name, times }) => [name, median(times)]));
}
