import { existsSync, lstatSync } from "node:fs";
import { isAbsolute } from "node:path";
import { pathIn } from "../../node/files/system.js";
import { Outputs } from "../../node/pack/outputs.js";
import { packWith } from "../../node/pack/pack-directory.js";
import { Packer } from "../../node/pack/packer.js";
import { feedOf } from "../../stream/reader.js";
import { type Flags, UsageError } from "../arguments.js";
import { printable } from "../format.js";
import { errorPrinter, warningPrinter, warnOfSplitOperands } from "../input.js";
import { classify, writeOutput } from "../output.js";
import { withProgress } from "../progress.js";
import { stderr, stdout } from "../terminal.js";

function checkName(archive: string): void {
  const advice = "name the archive .tar or .tar.gz";
  if (/\.t?zstd?$/i.test(archive))
    throw new UsageError(`zstd is only read, not written; ${advice}, or pipe "create -" into zstd`);
  const ending =
    /\.(t?xz|t?bz[23]?|tb2|tz2|t?lz4?|lzma|lzo|tzo|lzfse|lrz|grz|br|z|ta?z|zz|sz|s2|zipx?|7z|rar|lzh|cab|zpaq)$/i.exec(
      archive,
    );
  if (ending) throw new UsageError(`${ending[0]} files are not written; ${advice}`);
}

/** The time that reproducible builds agree on. */
function sourceDate(): number | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (seconds && !/^\d{1,12}$/.test(seconds))
    throw new UsageError("SOURCE_DATE_EPOCH must be a whole number of seconds");
  return seconds ? 1000 * Number(seconds) : undefined;
}

/** Whether the path, by its own name, is the old archive. Its faults are for the packing to report. */
function isOutput(outputs: Outputs, directory: string, path: string): boolean {
  try {
    return outputs.has(lstatSync(isAbsolute(path) ? path : pathIn(directory, path), { bigint: true }));
  } catch {
    return false;
  }
}

export async function run(operands: string[], flags: Flags): Promise<void> {
  const [archive, ...paths] = operands;
  if (operands.includes("")) throw new UsageError('"" is not a path; is a variable not set?');
  checkName(archive);
  if (flags.all("directory").length > 1)
    throw new UsageError("-C applies to all the paths, so it can be given only once");
  warnOfSplitOperands(operands, flags);
  const reproducible = flags.has("reproducible");
  const directory = flags.text("directory") ?? ".";
  const remarks = classify(archive) === "stdout" ? stderr : stdout;
  // The archive must hold neither itself nor the one that it replaces.
  const outputs = new Outputs();
  if (archive !== "-" && existsSync(archive)) outputs.add(archive);
  if (paths.some((path) => isOutput(outputs, directory, path)))
    throw new Error(`${archive} is both the output and an input`);

  const options = {
    paths,
    reproducible,
    mtime: reproducible ? sourceDate() : undefined,
    exclude: flags.all("exclude"),
    dereference: flags.has("dereference"),
    onWarning: warningPrinter(archive, flags),
    onError: errorPrinter(archive, flags),
  };
  const packer = new Packer(options, outputs);
  if (flags.has("verbose")) packer.onEntry = (path) => remarks.remarkInBackground(printable(path));
  const tar = packWith(packer, directory, options);
  const isCompressed = flags.has("gzip") || /\.(t?gz|gzip)$/i.test(archive);
  const output = isCompressed ? new (await import("../../formats/gzip/compress.js")).CompressReader(tar) : tar;
  await withProgress(flags.has("quiet") ? undefined : feedOf(tar), () =>
    writeOutput(feedOf(output), {
      path: archive,
      force: flags.has("force"),
      onOpen: (descriptor) => outputs.add(descriptor),
    }),
  );
}
