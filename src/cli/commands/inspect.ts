import { HISTORY_SIZE } from "../../abi/inflate.js";
import { MAX_WINDOW_SIZE } from "../../abi/zstd.js";
import type { ArchiveOptions } from "../../archive/open.js";
import { GzipCodec, type GzipMember } from "../../formats/gzip/gzip-codec.js";
import type { TarEntry } from "../../formats/tar/entry.js";
import { ZstdCodec, type ZstdFrame } from "../../formats/zstd/codec.js";
import type { Flags } from "../arguments.js";
import { formatCount, formatSize, printable, toJson } from "../format.js";
import { archiveOptionsOf, forEachInput, type Job } from "../input.js";
import { readLayers } from "../layers.js";
import { stdout } from "../terminal.js";

/** A file can have millions of frames. */
const MAX_FRAMES_IN_JSON = 1000;
const MAX_FRAMES_IN_TEXT = 10;

type Frame = ZstdFrame | Omit<GzipMember, "extra">;

async function inspect(job: Job, options: ArchiveOptions) {
  const frames: Frame[] = [];
  let frameCount = 0;
  let windowSize = 0;
  const onFrame = (frame: Frame) => {
    if (frameCount++ < MAX_FRAMES_IN_JSON) frames.push(frame);
    windowSize = Math.max(windowSize, "windowSize" in frame ? frame.windowSize : HISTORY_SIZE);
  };
  const onMember = ({ extra: _, ...member }: GzipMember) => onFrame(member);
  const tar = { format: "tar", entries: 0, contentSize: 0, types: {} as Record<string, number> };
  const onEntry = ({ type, size }: TarEntry) => {
    tar.entries++;
    tar.contentSize += size;
    tar.types[type] = (tar.types[type] ?? 0) + 1;
  };
  const { compression: format, isTar, size } = await readLayers(job, { ...options, onFrame, onMember }, onEntry);
  const { workingMemory } =
    format === "zstd" ? new ZstdCodec({ ...options, maxWindowSize: windowSize }) : new GzipCodec({});
  const compressedSize = job.feed.position;
  return {
    compression: format && { format, compressedSize, size, windowSize, workingMemory, frameCount, frames },
    tar: isTar ? { ...tar, size } : undefined,
  };
}

function describeFrame(frame: Frame): string {
  const facts = [`${formatSize(frame.compressedSize)} to ${formatSize(frame.size)}`];
  if ("windowSize" in frame) {
    facts.push(`window ${formatSize(frame.windowSize)}`, frame.hasChecksum ? "XXH64 checksum" : "no checksum");
    if (frame.dictionaryId) facts.push(`dictionary ${frame.dictionaryId}`);
  } else if (frame.name) {
    facts.push(`name ${printable(frame.name)}`);
  }
  return `    at byte ${frame.offset}: ${facts.join(", ")}`;
}

function* describe({ compression, tar }: Awaited<ReturnType<typeof inspect>>): Generator<string> {
  if (compression) {
    const { format, compressedSize, size, frameCount } = compression;
    yield `${format}: ${formatSize(compressedSize)} to ${formatSize(size)} (ratio ${(size / compressedSize).toFixed(2)})`;
    yield `  window: ${formatSize(compression.windowSize)}`;
    yield `  memory needed: ${formatSize(compression.workingMemory)}`;
    yield `  ${formatCount(frameCount, format === "zstd" ? "frame" : "member")}`;
    yield* compression.frames.slice(0, MAX_FRAMES_IN_TEXT).map(describeFrame);
    if (frameCount > MAX_FRAMES_IN_TEXT) yield `    and ${frameCount - MAX_FRAMES_IN_TEXT} more`;
  }
  if (tar) {
    yield `tar: ${formatSize(tar.size)}, ${formatCount(tar.entries, "entry", "entries")}`;
    yield `  content: ${formatSize(tar.contentSize)}`;
    yield* Object.entries(tar.types).map(([type, count]) => `  ${type}: ${count}`);
  }
}

export async function run(files: string[], flags: Flags): Promise<void> {
  const options = archiveOptionsOf(flags);
  options.maxWindowSize ??= MAX_WINDOW_SIZE;
  await forEachInput(files, flags, async (job) => {
    const report = await job.track(() => inspect(job, options));
    if (flags.has("json")) stdout.print(toJson({ file: job.name, layers: Object.values(report).filter(Boolean) }));
    else for (const line of describe(report)) stdout.print(line);
  });
}
