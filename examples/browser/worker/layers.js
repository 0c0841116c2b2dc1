// `openArchive` takes an archive's layers off too, but hides them.
import { DecompressReader, detectFormat, openArchive } from "millrace";

const HEAD_SIZE = 512;
/** As in `openArchive`. */
const MAX_COMPRESSIONS = 3;

export const isCompression = (format) => format !== undefined && format !== "tar" && format !== "zip";

export async function formatOf(reader) {
  await reader.fill(HEAD_SIZE);
  return detectFormat(reader.buffered());
}

/** Resolves if `source`, whose start says nothing, is a zip behind a program. Otherwise the error says what it is. */
export async function requireArchive(source) {
  const entries = openArchive(source);
  await entries.next();
  await entries.close();
}

/**
 * Gives what `source` decompresses to as `content`, with its `format` if it is an archive, and the `compressions` on the
 * way. Without any, `content` is the source itself, and so can seek.
 */
export async function openLayers(source, options) {
  const compressions = [];
  let content = source;
  let format = await formatOf(content);
  while (isCompression(format) && compressions.length < MAX_COMPRESSIONS) {
    const facts = { format, partCount: 0, uncheckedParts: 0, windowSize: 0 };
    const listenerFor =
      (partName) =>
      ({ windowSize = 0, hasChecksum = true }) => {
        facts.partName = partName;
        facts.partCount++;
        facts.windowSize = Math.max(facts.windowSize, windowSize);
        if (!hasChecksum) facts.uncheckedParts++;
      };
    compressions.push({ input: content, facts });
    content = new DecompressReader(content, {
      ...options,
      onFrame: listenerFor("frame"),
      onMember: listenerFor("member"),
    });
    format = await formatOf(content);
  }
  return { compressions, content, format: isCompression(format) ? undefined : format };
}
