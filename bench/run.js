// Runs the suites named on the command line, or all of them, and prints their tables.
//
// A suite is a file in suites/ whose default export is an async generator of tables:
//   { title, unit, rows: { [input]: { [contender]: rate } }, ratios: [{ ours, peers, target }] }
// A ratio sets the contender `ours` against the fastest of `peers` on each input.
import { readdirSync } from "node:fs";
import { formatTable } from "./report.js";

const all = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(".js", ""));
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
for (const name of names) {
  const { default: suite } = await import(`./suites/${name}.js`);
  for await (const table of suite()) console.log(formatTable(table));
}
