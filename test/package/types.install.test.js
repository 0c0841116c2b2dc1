// Whether each way of resolving a module finds its types. The tools are those of test/hosts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/node.js";
import { projectWithPackage } from "./project.js";

const project = projectWithPackage();
const tool = (path) => join(ROOT, "test/hosts/node_modules", path);
const { exports, scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const entries = Object.keys(exports).filter((entry) => exports[entry].types);

it("arethetypeswrong finds nothing, but that the package is ES modules", () => {
  // Without its scripts, packing does not build it again.
  project.write("node_modules/millrace/package.json", JSON.stringify({ ...manifest, exports }));
  const tarball = project.run("npm", "pack", "--silent", "./node_modules/millrace").trim();
  const options = ["--no-definitely-typed", "--ignore-rules", "cjs-resolves-to-esm", "--format", "ascii"];
  const report = project.node(tool("@arethetypeswrong/cli/dist/index.js"), tarball, ...options);
  for (const entry of entries) expect(report).toContain(`"${join("millrace", entry)}"`);
});

it("TypeScript 5 with --module commonjs finds the types of every entry", () => {
  const lines = entries.map((entry, index) => `export * as entry${index} from "${join("millrace", entry)}";`);
  project.write("entries.ts", lines.join("\n"));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const options = ["--module", "commonjs", "--target", "ES2022", "--strict", "--noEmit", ...types];
  expect(project.node(tool("typescript/bin/tsc"), ...options, "entries.ts", "portable.ts")).toBe("");
});
