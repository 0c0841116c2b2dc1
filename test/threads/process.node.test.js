// Workers in whole processes: bundled, forbidden, and interrupted.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import { CLI, ROOT, temporaryFolder } from "../support/node.js";
import { randomBytes } from "../support/random.js";
import * as T from "../support/tar-builder.js";

const archive = gzipSync(T.archive(T.file("a", randomBytes(200_000)), T.file("b", randomBytes(200_000, 2))));

const PROGRAM = `
  import { extract } from "millrace/node";
  let answers = 0;
  process.on("worker", (worker) => worker.on("message", () => answers++));
  extract("a.tgz", "out", { threads: 2 }).then(({ bytes }) => console.log(bytes, answers > 1));`;

function bundled(format) {
  const path = temporaryFolder();
  const outfile = path(format === "esm" ? "main.mjs" : "main.cjs");
  const options = { bundle: true, minify: true, platform: "node", logLevel: "silent", format, outfile };
  expect(buildSync({ stdin: { contents: PROGRAM, resolveDir: ROOT }, ...options }).warnings).toEqual([]);
  writeFileSync(path("a.tgz"), archive);
  const run = (...flags) =>
    execFileSync(process.execPath, [...flags, outfile], { cwd: path(), stdio: "pipe" }).toString();
  return { path, run };
}

it.each(["esm", "cjs"])("workers start from an %s bundle, and let the process end", (format) => {
  expect(bundled(format).run()).toBe("400000 true\n");
});

it("the calling thread does the work where no worker can start", () => {
  const { path, run } = bundled("cjs");
  writeFileSync(path("forbid.cjs"), 'require("node:worker_threads").Worker = function () { throw new Error("no"); };');
  expect(run("--require", path("forbid.cjs"))).toBe("400000 false\n");
});

it("the command line starts no worker for small input", () => {
  const path = temporaryFolder();
  writeFileSync(path("a.tgz"), archive);
  writeFileSync(path("spy.cjs"), 'process.on("worker", () => console.log("worker"));');
  const run = (...flags) =>
    execFileSync(process.execPath, ["--require", path("spy.cjs"), CLI, "extract", "a.tgz", ...flags], { cwd: path() });
  expect([run(), run("-T2")].map(String)).toEqual(["", "worker\n"]);
});

it.runIf(process.platform !== "win32")("Ctrl-C ends the workers, and leaves no partial file", async () => {
  const path = temporaryFolder();
  const child = spawn(process.execPath, [CLI, "extract", "-v", "-T2"], { cwd: path() });
  child.stdin.write(archive.subarray(0, 300_000));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect([(await once(child, "exit"))[1], readdirSync(path())]).toEqual(["SIGINT", ["a"]]);
});
