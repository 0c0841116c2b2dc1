import { TarReader } from "millrace";
import { openLayers } from "./layers.js";

const REPORT_INTERVAL_MS = 100;
/** The page takes a batch in at one go, so it must be small enough not to hold up a frame. */
const MAX_BATCH_SIZE = 2000;
const MAX_WARNINGS = 3;

/** Reads a file to its end. Each report has the totals so far, and the entries since the last one. */
export async function scan({ file }, onProgress) {
  const startedAt = performance.now();
  const totals = { entryCount: 0, frameCount: 0, windowSize: 0, uncheckedFrames: 0, warnings: [] };
  const onWarning = ({ message }) => totals.warnings.length < MAX_WARNINGS && totals.warnings.push(message);
  const onFrame = ({ windowSize = 0, hasChecksum = true }) => {
    totals.frameCount++;
    totals.windowSize = Math.max(totals.windowSize, windowSize);
    if (!hasChecksum) totals.uncheckedFrames++;
  };
  const { source, content, compression, isTar } = await openLayers(file, { onFrame, onMember: onFrame, onWarning });

  const batch = [];
  const report = () => {
    const progress = { read: source.position, size: content.position, elapsedMs: performance.now() - startedAt };
    onProgress({ ...totals, ...progress, compression, isTar, entries: batch.splice(0) });
  };
  const add = (entry) => {
    totals.entryCount++;
    if (batch.push(entry) === MAX_BATCH_SIZE) report();
  };

  const timer = setInterval(report, REPORT_INTERVAL_MS);
  try {
    const entries = isTar ? new TarReader(content, { onWarning, leaveOpen: true }) : [];
    for await (const { path, type, size, linkPath, mode, mtimeMs, offset } of entries) {
      add({ path, type, size, linkPath, mode, mtimeMs, offset });
    }
    // The last checksum lies behind the tar's end marker.
    for await (const _ of content.views());
    if (!isTar) add({ path: file.name.replace(/\.(gz|zst)$/i, ""), type: "file", size: content.position });
  } finally {
    clearInterval(timer);
    report();
  }
}
