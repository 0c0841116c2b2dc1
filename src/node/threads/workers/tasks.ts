// All that a worker can be asked to do.
import type { CompressionName } from "../../../archive/formats.js";
import { decodeBzip2Block } from "../pieces/bzip2-blocks.js";
import { decodeXzBlock } from "../pieces/xz-blocks.js";
import { decodeZipEntries } from "../pieces/zip-entries.js";
import { decodeZstdFrame } from "../pieces/zstd-frames.js";
import { StreamSession } from "../stream-session.js";
import { compressZstdPiece } from "../zstd-writing.js";
import type { SentOptions } from "./crossing.js";

let session: StreamSession;

export const TASKS = {
  openStream({ name, options }: { name: CompressionName; options: SentOptions }): void {
    session = new StreamSession(name, options);
  },
  pushInput: ({ chunk }: { chunk: Parameters<StreamSession["push"]>[0] }) => session.push(chunk),
  fillBatch: ({ bytes }: { bytes: Uint8Array<ArrayBuffer> }) => session.fill(bytes),
  decodeBzip2Block,
  decodeXzBlock,
  decodeZstdFrame,
  decodeZipEntries,
  compressZstdPiece,
};

export type Tasks = typeof TASKS;
