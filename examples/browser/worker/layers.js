import { DecompressReader, detectFormat, Reader } from "millrace";

const TAR_HEADER_SIZE = 512;
/** Each read of a File is a round trip to another process, so fewer and larger ones are faster. */
const BUFFER_SIZE = 4 << 20;

async function formatOf(reader) {
  await reader.fill(TAR_HEADER_SIZE);
  return detectFormat(reader.buffered());
}

/** Opens a file as `source`, and what it decompresses to as `content`. `openArchive` does this, but hides the layers. */
export async function openLayers(file, options) {
  const source = Reader.from(file, { bufferSize: BUFFER_SIZE });
  const format = await formatOf(source);
  // Read directly, a plain archive seeks past the bodies. An unknown format makes DecompressReader say what it is.
  if (format === "tar") return { source, content: source, isTar: true };
  const content = new DecompressReader(source, options);
  return { source, content, compression: format, isTar: (await formatOf(content)) === "tar" };
}
