import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { ROOT } from "../support/node.js";
import { emptyProject, SAMPLE } from "./project.js";
import { MAIN_RESULTS, SMOKE_RESULTS } from "./smoke-results.js";

const INSTALL_TIMEOUT = 600_000;

const ORIGINS = {
  "npm pack": (project) => `./${project.run("npm", "pack", "--silent", ROOT).trim()}`,
  // This is the last commit, not the working tree.
  "a git URL": () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`,
};

describe.each(Object.keys(ORIGINS))("installed from %s", (origin) => {
  const project = emptyProject();
  beforeAll(() => {
    project.run("npm", "install", "--no-audit", "--prefer-offline", ORIGINS[origin](project));
  }, INSTALL_TIMEOUT);

  it("brings only its one dependency", () => {
    const installed = readdirSync(project.path("node_modules")).filter((name) => !name.startsWith("."));
    expect(installed).toEqual(["fflate", "millrace"]);
  });

  it("runs every entry, and has the .wasm files", () => {
    expect(JSON.parse(project.node("main.js", SAMPLE))).toEqual(MAIN_RESULTS);
    expect(JSON.parse(project.node("preload.js", SAMPLE))).toEqual(SMOKE_RESULTS);
  });

  it("runs the command", () => {
    project.run(project.path("node_modules/.bin/millrace"), "extract", SAMPLE, "-C", "out", "--exclude", "*.csv");
    expect(existsSync(project.path("out/sample/images/wheel.png"))).toBe(true);
    expect(readdirSync(project.path("out/sample/data"))).toEqual([]);
  });

  it("has types", () => {
    project.typecheck("portable.ts");
    project.typecheck("node.ts", { types: ["node"] });
  });
});
