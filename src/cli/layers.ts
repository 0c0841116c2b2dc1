import { BLOCK_SIZE } from "../abi/tar.js";
import { DetectingCodec } from "../archive/detecting-codec.js";
import type { Compression, Part, PartSummary } from "../archive/formats.js";
import { openLayers } from "../archive/layers.js";
import type { ArchiveOptions } from "../archive/open.js";
import { identify } from "../base/signatures.js";
import { peekView } from "../codec/input.js";
import type { TarEntry } from "../formats/tar/entry.js";
import { startsWithHeader } from "../formats/tar/kernel.js";
import { TarReader } from "../formats/tar/reader.js";
import { codecFeed } from "../stream/codec-feed.js";
import type { Job } from "./input.js";

/** A file can have millions of frames. */
const MAX_KEPT_PARTS = 1000;

/** What was found in one layer of compression. */
export class LayerReport {
  readonly compression: Compression;
  readonly firstParts: [Part, PartSummary][] = [];
  partCount = 0;
  compressedSize = 0;
  size = 0;
  /** The largest of any part. */
  windowSize = 0;
  /** Whether every part has a checksum. */
  isChecked = true;

  constructor(compression: Compression) {
    this.compression = compression;
  }

  add(part: Part, summary: PartSummary): void {
    if (this.partCount++ < MAX_KEPT_PARTS) this.firstParts.push([part, summary]);
    this.windowSize = Math.max(this.windowSize, summary.windowSize);
    this.isChecked &&= summary.check !== undefined;
  }
}

export interface Layers {
  /** The outermost first. */
  compressed: LayerReport[];
  isTar: boolean;
  /** The length once it is decompressed. */
  size: number;
}

/** Reads and verifies every layer of a file: compressed streams, a tar archive, or one inside the others. */
export async function readLayers(
  { feed, onWarning }: Job,
  options: ArchiveOptions,
  onEntry?: (entry: TarEntry) => void,
): Promise<Layers> {
  const compressed: LayerReport[] = [];
  const layers = await openLayers(feed, (compression) => {
    const report = new LayerReport(compression);
    compressed.push(report);
    return { ...options, onWarning, ...compression.reportTo((part, summary) => report.add(part, summary)) };
  });
  // That codec refuses what is not compressed and not tar either, and says what it is.
  const content = layers.at(-1)?.output ?? codecFeed(new DetectingCodec({}), feed, {});
  await content.fill(BLOCK_SIZE);
  const head = peekView(content);
  const isTar = layers.length === 0 || startsWithHeader(head) || identify(head) === "a tar archive";
  if (isTar) for await (const entry of new TarReader(content, { ...options, onWarning })) onEntry?.(entry);
  else await content.skipTo(Infinity);
  for (const [depth, { input, output }] of layers.entries()) {
    Object.assign(compressed[depth], { compressedSize: input.position, size: output.position });
  }
  return { compressed, isTar, size: content.position };
}
