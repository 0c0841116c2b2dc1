// Only node24.js and chromium.js need this: under the usual Node, each of these codecs has a whole suite.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, corpusFile, hasProgram } from "../corpus.js";
import { mainRows } from "../main-rows.js";

const PROGRAMS = { xz: ["xz", "-T1"], bz2: ["bzip2"] };

/** Like `corpusFile`, but also for `NAME.LEVEL.tar.xz` and `.bz2`, which only their programs can make. */
export async function loadFile(file) {
  const [name, level, , ending] = file.split(".");
  if (!PROGRAMS[ending]) return corpusFile(file);
  const [program, ...flags] = PROGRAMS[ending];
  if (!hasProgram(program)) return undefined;
  const path = join(CACHE, file);
  if (!existsSync(path)) {
    const input = await corpusFile(`${name}.tar`);
    writeFileSync(path, execFileSync(program, [`-${level}`, ...flags], { input, maxBuffer: 2 ** 30 }));
  }
  return readFileSync(path);
}

export default async function* () {
  yield* await mainRows(loadFile);
}
