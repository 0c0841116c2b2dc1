// Each suite runs in a process of its own, so that none inherits another's heap or compiled code.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const SELF = fileURLToPath(import.meta.url);

/** The tables of a suite, as run by the given `node` program. */
export function runSuite(name, node = process.execPath) {
  return JSON.parse(execFileSync(node, [SELF, name], { stdio: ["ignore", "pipe", "inherit"] }));
}

async function printTables(name) {
  const { default: suite } = await import(`./suites/${name}.js`);
  const tables = [];
  for await (const table of suite()) tables.push(table);
  console.log(JSON.stringify(tables));
}

// Not awaited, since a suite may import this file.
if (process.argv[1] === SELF) void printTables(process.argv[2]);
