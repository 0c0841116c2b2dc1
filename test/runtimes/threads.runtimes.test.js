import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { it } from "vitest";
import { projectWithPackage } from "../package/project.js";
import { expectBytes } from "../support/expect.js";
import { randomBytes } from "../support/random.js";
import * as T from "../support/tar-builder.js";

const project = projectWithPackage();
const content = randomBytes(600_000);

const PROGRAM = `
  import { extract } from "millrace/node";
  setTimeout(() => process.exit(1), 20_000).unref();
  for (let turn = 0; turn < 5; turn++) await extract("a.tgz", process.argv[2], { threads: 2 });`;

it.each([
  ["node", []],
  ["bun", ["--no-install"]],
  ["deno", ["run", "--allow-all"]],
])("%s extracts when it is asked for threads", (name, options) => {
  writeFileSync(project.path("a.tgz"), gzipSync(T.archive(T.file("a", content))));
  writeFileSync(project.path("threads.mjs"), PROGRAM);
  project.run(fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url)), ...options, "threads.mjs", name);
  expectBytes(new Uint8Array(readFileSync(project.path(name, "a"))), content);
});
