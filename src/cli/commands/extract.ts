import { extractFeed } from "../../node/extract/extract.js";
import type { ExtractOptions } from "../../node/extract/extract-options.js";
import { feedOf } from "../../stream/reader.js";
import type { Flags } from "../arguments.js";
import { forEachEntry } from "../entries.js";
import { printable } from "../format.js";
import { archiveOptionsOf, forEachInput, type Job } from "../input.js";
import { withInterrupt } from "../interrupt.js";
import { writeOutput } from "../output.js";
import { stderr, stdout } from "../terminal.js";

export async function run([archive = "-", ...include]: string[], flags: Flags): Promise<void> {
  const remarks = flags.has("to-stdout") ? stderr : stdout;
  const options: ExtractOptions = {
    ...archiveOptionsOf(flags),
    include,
    exclude: flags.all("exclude"),
    stripComponents: flags.number("strip-components"),
    keepExisting: flags.has("keep-old-files"),
    symlinks: flags.text("symlinks"),
    umask: flags.has("preserve-permissions") ? 0 : undefined,
    preserveSetId: flags.has("preserve-permissions"),
    preserveOwner: flags.has("same-owner"),
    devices: flags.has("devices"),
    maxEntries: flags.number("max-entries"),
    maxTotalSize: flags.number("max-total-size"),
    maxPathDepth: flags.number("max-path-depth"),
    onEntry: flags.has("verbose") ? (entry) => remarks.remarkInBackground(printable(entry.path)) : undefined,
  };

  const toStdout = (job: Job) =>
    job.track(() =>
      forEachEntry(job, options, (entry) => {
        options.onEntry?.(entry);
        return writeOutput(feedOf(entry.body), { path: undefined, force: flags.has("force") });
      }),
    );
  const toDisk = ({ feed, onWarning, track }: Job) =>
    withInterrupt(async (signal) => {
      await track(() => extractFeed(feed, flags.text("directory") ?? ".", { ...options, onWarning, signal }));
    });
  await forEachInput([archive], flags, flags.has("to-stdout") ? toStdout : toDisk);
}
