import type { Flags } from "../arguments.js";
import { formatCount, formatSize, printable } from "../format.js";
import { archiveOptionsOf, forEachInput } from "../input.js";
import { readLayers } from "../layers.js";
import { stdout } from "../terminal.js";

export async function run(files: string[], flags: Flags): Promise<void> {
  const options = archiveOptionsOf(flags);
  await forEachInput(files, flags, async (job) => {
    let entries = 0;
    let isChecked = true;
    const onFrame = ({ hasChecksum }: { hasChecksum: boolean }) => {
      isChecked &&= hasChecksum;
    };
    const { compression, isTar, size } = await job.track(() =>
      readLayers(job, { ...options, onFrame }, () => entries++),
    );
    const facts = [
      compression && (isChecked ? compression : `${compression} with no checksum`),
      isTar && `tar of ${formatCount(entries, "entry", "entries")}`,
      formatSize(size),
    ];
    if (!flags.has("quiet")) stdout.remark(`${printable(job.name)}: OK (${facts.filter(Boolean).join(", ")})`);
  });
}
