import { openArchive, TarReader } from "millrace";
import { ZipReader } from "millrace/zip";
import { openLayers } from "./layers.js";
import { BlobBuilder, openSource } from "./source.js";

/** The zip that this Worker has scanned. It stays open, so an entry is read straight from where it lies. */
let zip;

export function openZip(source, options) {
  zip = new ZipReader(source, options);
  return zip;
}

/** Only reading a body to its very end verifies it. */
async function blobOf(body, { size }, length = size) {
  const blob = new BlobBuilder();
  try {
    for await (const view of (length < size ? body.limit(length) : body).views()) blob.append(view);
  } finally {
    await body.close();
  }
  return blob.finish();
}

/** The scan keeps no content, so this reads the file again, as far as the entry. */
export async function readStreamEntry({ input, entry, length }) {
  const { content, format } = await openLayers(await openSource(input));
  if (format !== "tar") return blobOf(content, entry, length);
  await content.skip(entry.offset);
  const found = await new TarReader(content).next();
  if (found?.path !== entry.path || found.size !== entry.size) throw changed();
  return blobOf(found.body, entry, length);
}

export async function readZipEntry({ input, entry, length }) {
  const found = await zip.get(entry.path);
  try {
    if (found.offset === entry.offset) return await blobOf(found.body, entry, length);
  } catch (error) {
    if (error.code !== "UNSUPPORTED") throw error;
  }
  // `openArchive` knows more methods of compression, and also finds an entry that a later one of its name hides.
  for await (const { offset, path, body } of openArchive(await openSource(input))) {
    if (offset === entry.offset && path === entry.path) return await blobOf(body, entry, length);
  }
  throw changed();
}

const changed = () => new Error("the file has changed since it was listed; open it again");
