import { BLOCK_SIZE } from "../abi/tar.js";
import { DetectingCodec } from "../archive/codec.js";
import { detectCompression } from "../archive/detect.js";
import type { ArchiveOptions } from "../archive/open.js";
import { identify } from "../base/signatures.js";
import { peekView } from "../codec/input.js";
import type { TarEntry } from "../formats/tar/entry.js";
import { startsWithHeader } from "../formats/tar/kernel.js";
import { TarReader } from "../formats/tar/reader.js";
import { codecFeed } from "../stream/codec-feed.js";
import type { Job } from "./input.js";

export interface Layers {
  compression: "zstd" | "gzip" | undefined;
  isTar: boolean;
  /** The length once it is decompressed. */
  size: number;
}

/** Reads and verifies every layer of a file: a compressed stream, a tar archive, or one inside the other. */
export async function readLayers(
  { feed, onWarning }: Job,
  options: ArchiveOptions,
  onEntry?: (entry: TarEntry) => void,
): Promise<Layers> {
  const codec = new DetectingCodec({ ...options, onWarning });
  await feed.fill(codec.lookAhead);
  const compression = detectCompression(peekView(feed));
  const content = codecFeed(codec, feed, {});
  await content.fill(BLOCK_SIZE);
  const isTar = !compression || startsWithHeader(peekView(content)) || identify(peekView(content)) === "a tar archive";
  if (isTar) for await (const entry of new TarReader(content, { ...options, onWarning })) onEntry?.(entry);
  else await content.skipTo(Infinity);
  return { compression, isTar, size: content.position };
}
