// Runs the suites named on the command line and prints their tables. With none named it runs them all, and also draws
// docs/performance.svg and rewrites the figures in docs/performance.md.
//
// A suite is a file in suites/ whose default export is an async generator of tables:
//   { title, unit, isTime, rows: { [input]: { [contender]: value } }, ratios: [{ ours, peers, target, on }] }
// A ratio sets the contender `ours` against the fastest of `peers`, on every input or only `on` one.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, type } from "node:os";
import { drawChart } from "./chart.js";
import { hasProgram } from "./corpus.js";
import { formatTable, summarize } from "./report.js";
import { runSuite } from "./run-suite.js";

const ALL = ["zstd", "gzip", "tar", "extract", "text", "http", "resources", "scale", "node24", "chromium"];
const FIGURES = "## Figures\n";
const inDocs = (name) => new URL(`../docs/${name}`, import.meta.url);

function describeSetUp() {
  const { dependencies } = JSON.parse(readFileSync(new URL("package.json", import.meta.url)));
  const peers = Object.entries(dependencies).map(([name, version]) => `${name} ${version}`);
  const programs = ["zstd", "tar"]
    .filter(hasProgram)
    .map((name) => `${name} ${/\d+(\.\d+)+/.exec(execFileSync(name, ["--version"]))[0]}`);
  const machine = `${cpus().length} cores of an ${cpus()[0].model}, under ${type()} and Node ${process.versions.node}`;
  return `Measured on ${machine}. Programs: ${programs.join(", ")}. Packages: ${peers.join(", ")}.\n`;
}

const named = process.argv.slice(2);
const tables = [];
for (const name of named.length > 0 ? named : ALL) {
  for (const table of runSuite(name)) {
    console.log(formatTable(table));
    tables.push(table);
  }
}

if (named.length === 0) {
  const bars = tables
    .flatMap(summarize)
    .map((ratio) => ({ ...ratio, name: `${ratio.title}: ${ratio.ours} / ${ratio.peer}` }));
  writeFileSync(inDocs("performance.svg"), drawChart(bars));
  const [prose] = readFileSync(inDocs("performance.md"), "utf8").split(FIGURES);
  writeFileSync(inDocs("performance.md"), [prose + FIGURES, describeSetUp(), ...tables.map(formatTable)].join("\n"));
}
