// Temporary folders and child processes.
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.cjs");
export const vectorPath = (name) => join(ROOT, "test-vectors", name);

function makeWritable(directory) {
  chmodSync(directory, 0o700);
  for (const entry of readdirSync(directory, { withFileTypes: true, encoding: "latin1" })) {
    if (entry.isDirectory())
      makeWritable(Buffer.concat([Buffer.from(directory), Buffer.from(`/${entry.name}`, "latin1")]));
  }
}

/** A folder that lasts until the test's end. Gives a function from names to paths in it. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "millrace-test-")));
  onTestFinished(() => {
    makeWritable(folder);
    rmSync(folder, { recursive: true });
  });
  return (...names) => join(folder, ...names);
}

/** The output of a shell command, in which `millrace` is the built CLI. It throws if any part of a pipeline fails. */
export function shell(command, options = {}) {
  const script = `set -eo pipefail; millrace() { "$NODE" "$CLI" "$@"; }; ${command}`;
  const env = { ...process.env, NODE: process.execPath, CLI, LC_ALL: "C.UTF-8" };
  return execFileSync("bash", ["-c", script], { maxBuffer: 2 ** 30, stdio: "pipe", env, ...options });
}

/** Runs the built CLI to its end. */
export function millrace(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { maxBuffer: 2 ** 30, ...options });
  return { status, bytes: stdout, out: stdout.toString(), error: stderr.toString() };
}

/** Runs `body` in a Node process of its own, with the built package, and gives what it returns. */
export function inFreshProcess(body, argument = null, nodeOptions = []) {
  const script = `
    const library = { ...(await import("millrace")), ...(await import("millrace/node")) };
    const tools = await import("./test/support/memory.js");
    const load = (path) => import(path);
    console.log(JSON.stringify(await (${body})({ ...library, ...tools, load }, ${JSON.stringify(argument)})));`;
  const args = ["--expose-gc", ...nodeOptions, "--input-type=module", "--eval", script];
  return JSON.parse(execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" }));
}
