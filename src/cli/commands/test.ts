import type { Flags } from "../arguments.js";
import { formatCount, formatSize, printable } from "../format.js";
import { archiveOptionsOf, forEachInput } from "../input.js";
import { readLayers } from "../layers.js";
import { stdout } from "../terminal.js";

export async function run(files: string[], flags: Flags): Promise<void> {
  const options = archiveOptionsOf(flags);
  await forEachInput(files, flags, async (job) => {
    let entries = 0;
    const { compressed, isTar, size } = await job.track(() => readLayers(job, options, () => entries++));
    const facts = [
      ...compressed.map(({ compression: { name }, isChecked }) => (isChecked ? name : `${name} with no checksum`)),
      isTar && `tar of ${formatCount(entries, "entry", "entries")}`,
      formatSize(size),
    ];
    if (!flags.has("quiet")) stdout.remark(`${printable(job.name)}: OK (${facts.filter(Boolean).join(", ")})`);
  });
}
