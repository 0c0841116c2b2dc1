import { type BigIntStats, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { packDirectory } from "../../node/pack/pack-directory.js";
import { feedOf } from "../../stream/reader.js";
import { type Flags, UsageError } from "../arguments.js";
import { printable } from "../format.js";
import { warningPrinter } from "../input.js";
import { isSameFile, writeOutput } from "../output.js";
import { withProgress } from "../progress.js";
import { stderr, stdout } from "../terminal.js";

function checkName(archive: string): void {
  const advice = "name the archive .tar or .tar.gz";
  if (/\.t?zstd?$/i.test(archive))
    throw new UsageError(`zstd is only read, not written; ${advice}, or pipe "create -" into zstd`);
  const ending = /\.(t?xz|t?bz2?|lz4|lzma|lz|br|zip|7z)$/i.exec(archive);
  if (ending) throw new UsageError(`${ending[0]} files are not written; ${advice}`);
}

/** The time that reproducible builds agree on. */
function sourceDate(): number | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (seconds && !/^\d{1,12}$/.test(seconds))
    throw new UsageError("SOURCE_DATE_EPOCH must be a whole number of seconds");
  return seconds ? 1000 * Number(seconds) : undefined;
}

export async function run([archive, ...paths]: string[], flags: Flags): Promise<void> {
  checkName(archive);
  if (flags.all("directory").length > 1)
    throw new UsageError("-C applies to all the paths, so it can be given only once");
  const reproducible = flags.has("reproducible");
  const remarks = archive === "-" ? stderr : stdout;
  const old = archive === "-" ? undefined : statSync(archive, { throwIfNoEntry: false });
  const directory = flags.text("directory") ?? ".";
  const operands = paths.map((path) => statSync(resolve(directory, path), { throwIfNoEntry: false }));
  if (old && operands.some((stats) => stats && isSameFile(old, stats)))
    throw new Error(`${archive} is both the output and an input`);
  /** The archive must not hold itself, nor the one that it replaces. */
  const outputs: Stats[] = old ? [old] : [];
  const filter = (path: string, stats: BigIntStats) => {
    if (stats.isFile() && outputs.some((output) => isSameFile(output, stats))) return false;
    if (flags.has("verbose")) remarks.remarkInBackground(printable(stats.isDirectory() ? `${path}/` : path));
    return true;
  };

  const tar = packDirectory(directory, {
    paths,
    filter,
    reproducible,
    mtime: reproducible ? sourceDate() : undefined,
    exclude: flags.all("exclude"),
    onWarning: warningPrinter(archive, flags),
  });
  const isCompressed = flags.has("gzip") || /\.t?gz$/i.test(archive);
  const output = isCompressed ? new (await import("../../formats/gzip/compress.js")).CompressReader(tar) : tar;
  const options = {
    path: archive,
    force: flags.has("force"),
    onOpen: (stats: Stats) => outputs.push(stats),
  };
  await withProgress(flags.has("quiet") ? undefined : feedOf(tar), () => writeOutput(feedOf(output), options));
}
