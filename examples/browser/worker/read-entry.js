import { TarReader } from "millrace";
import { openLayers } from "./layers.js";

/** An entry's first `length` bytes as a Blob. The scan keeps no content, so this reads the file again. */
export async function readEntry({ file, entry, length = entry.size }) {
  const { content, isTar } = await openLayers(file);
  if (isTar) await content.skip(entry.offset);
  const body = isTar ? (await new TarReader(content).next()).body : content;
  // A Blob for each chunk leaves the bytes with the browser, which can keep them on disk.
  const parts = [];
  for await (const view of body.limit(length).views()) parts.push(new Blob([view]));
  return new Blob(parts, { type: "application/octet-stream" });
}
