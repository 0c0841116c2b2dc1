import { copyFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { projectWithPackage, SAMPLE } from "../package/project.js";
import { MAIN_RESULTS, SMOKE_RESULTS } from "../package/smoke-results.js";

const project = projectWithPackage();
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const runtime = (name) => here(`node_modules/.bin/${name}`);

describe.each([
  ["node", []],
  ["bun", ["--no-install"]],
  ["deno", ["run", "--allow-all"]],
])("%s", (name, options) => {
  const run = (...args) => project.run(runtime(name), ...options, ...args);

  it("runs every entry", () => {
    expect(JSON.parse(run("main.js", SAMPLE))).toEqual(MAIN_RESULTS);
  });

  it("runs the command", () => {
    const json = run("node_modules/millrace/dist/cli.cjs", "extract", SAMPLE, "*.json", "-O");
    expect(JSON.parse(json)).toEqual(SMOKE_RESULTS.openArchive);
  });
});

describe("workerd", () => {
  /** The first that has FinalizationRegistry. */
  const COMPATIBILITY_DATE = "2025-05-05";
  const MODULE_KINDS = { js: "esModule", wasm: "wasm", zst: "data" };

  /** Bundles workerd.js as Wrangler would, with each .wasm file a module of its own, and runs it. */
  async function runWorker(folder, conditions) {
    copyFileSync(here("workerd.js"), project.path("worker.js"));
    copyFileSync(SAMPLE, project.path("sample.tar.zst"));
    await build({
      entryPoints: [project.path("worker.js")],
      outdir: project.path(folder),
      bundle: true,
      format: "esm",
      loader: { ".wasm": "copy", ".zst": "copy" },
      conditions,
    });
    // The first module is the main one.
    const files = new Set(["worker.js", ...readdirSync(project.path(folder))]);
    const modules = [...files].map(
      (file) => `(name = "${file}", ${MODULE_KINDS[file.split(".").pop()]} = embed "${file}")`,
    );
    project.write(
      `${folder}/config.capnp`,
      `using Workerd = import "/workerd/workerd.capnp";
       const config :Workerd.Config = (services = [
         (name = "smoke", worker = (compatibilityDate = "${COMPATIBILITY_DATE}", modules = [${modules}])),
       ]);`,
    );
    return project.run(runtime("workerd"), "test", `${folder}/config.capnp`);
  }

  it("runs every portable entry, without Node compatibility", async () => {
    expect(JSON.parse(await runWorker("with-condition", ["workerd"]))).toEqual(SMOKE_RESULTS);
  });

  it("needs the workerd export for that", async () => {
    await expect(runWorker("without-condition", [])).rejects.toThrow(
      /WebAssembly cannot run here.*disallowed by embedder/,
    );
  });
});
