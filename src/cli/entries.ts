import { type ArchiveOptions, openArchiveOn } from "../archive/open.js";
import type { TarEntry } from "../formats/tar/entry.js";
import { createSelection, type SelectionOptions } from "../node/files/selection.js";
import type { Job } from "./input.js";

/** Calls `visit` for each entry of the job's archive that the patterns choose. */
export async function forEachEntry(
  { feed, onWarning }: Job,
  options: ArchiveOptions & SelectionOptions,
  visit: (entry: TarEntry) => Promise<void> | undefined,
): Promise<void> {
  const selection = createSelection(options);
  for await (const entry of openArchiveOn(feed, { ...options, onWarning })) {
    const pending = selection.has(entry.path) ? visit(entry) : undefined;
    if (pending) await pending;
  }
  selection.warnOfUnmatched({ onWarning });
}
