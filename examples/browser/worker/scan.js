import { Reader, TarReader } from "millrace";
import { formatOf, isCompression, openLayers, requireArchive } from "./layers.js";
import { openZip } from "./read-entry.js";
import { BlobBuilder, openSource } from "./source.js";

const REPORT_INTERVAL_MS = 100;
/** The page takes a batch in at one go, so it must be small enough not to hold up a frame. */
const MAX_BATCH_SIZE = 2000;
const MAX_WARNINGS = 3;
const MAX_COPY_SIZE = 500_000_000;

async function* copying(source, copy) {
  for await (const view of source.views()) {
    copy.append(view);
    yield view;
  }
}

/** A compressed file is downloaded whole anyway, so a `copy` is kept, and a preview need not download it again. */
async function openForScan(input, meter, options) {
  const source = await openSource(input, meter);
  const format = await formatOf(source);
  if (!format) {
    await requireArchive(source);
    return { compressions: [], content: await openSource(input, meter), format: "zip" };
  }
  if (!input.url || !isCompression(format) || !(meter.fileSize <= MAX_COPY_SIZE)) return openLayers(source, options);
  const copy = new BlobBuilder();
  return { ...(await openLayers(Reader.from(copying(source, copy)), options)), copy };
}

/** Lists an archive. Each report has the totals so far, and the entries since the last one. */
export async function scan(input, onProgress) {
  const startedAt = performance.now();
  const totals = { entryCount: 0, warnings: [] };
  const onWarning = ({ message }) => totals.warnings.length < MAX_WARNINGS && totals.warnings.push(message);
  const { compressions, content, format, copy } = await openForScan(input, totals, { onWarning });
  const isPlainZip = format === "zip" && compressions.length === 0;

  const batch = [];
  const report = () =>
    onProgress({
      ...totals,
      format,
      compressions: compressions.map(({ input, facts }) => ({ ...facts, size: input.position })),
      read: (compressions[0]?.input ?? content).position,
      size: isPlainZip ? totals.fileSize : content.position,
      elapsedMs: performance.now() - startedAt,
      entries: batch.splice(0),
    });
  const add = ({ path, type, size, linkPath, mode, mtimeMs, offset }) => {
    totals.entryCount++;
    const entry = { path, type, size, linkPath, mode, mtimeMs, offset, hasCrc: format === "zip" };
    if (batch.push(entry) === MAX_BATCH_SIZE) report();
  };

  const timer = setInterval(report, REPORT_INTERVAL_MS);
  try {
    if (format === "zip") {
      const zip = openZip(content, { onWarning });
      for (let entry = await zip.next(); entry; entry = await zip.next()) add(entry);
      return {};
    }
    if (format === "tar") for await (const entry of new TarReader(content, { onWarning, leaveOpen: true })) add(entry);
    // Each layer's last checksum lies behind the end of the one inside it.
    for (const reader of [
      content,
      ...compressions
        .slice(1)
        .map(({ input }) => input)
        .reverse(),
    ]) {
      for await (const _ of reader.views());
    }
    if (!format) add({ path: input.name.replace(/(?<=.)\.\w+$/, ""), type: "file", size: content.position });
    return { copy: copy?.finish() };
  } finally {
    clearInterval(timer);
    report();
  }
}
