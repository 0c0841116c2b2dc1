// gzip on several cores, as pigz does it. Each block is deflated on node:zlib's thread pool, with the end of the one
// before as its dictionary, and ends on a byte boundary. Joined, the blocks are one ordinary deflate stream.
import * as zlib from "node:zlib";
import { HISTORY_SIZE } from "../../abi/inflate.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";
import { takeView } from "../../codec/input.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import type { Feed } from "../../stream/feed.js";
import { feedOf, Reader } from "../../stream/reader.js";

/** Fixed, so that the output depends neither on how the input is split nor on the number of cores. */
const BLOCK_SIZE = 1024 * KIB;
/** Room for a block that does not compress, since each time that its output is full zlib waits for the main thread. */
const OUTPUT_SIZE = BLOCK_SIZE + 4 * KIB;
/** RFC 1952, 2.3: deflate, with no name, no time and an unknown system. */
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);

type Crc32 = (bytes: Uint8Array, before: number) => number;

/** Node has its own from 20.15 on. */
async function loadCrc32(): Promise<Crc32> {
  if (zlib.crc32) return zlib.crc32;
  const { checksumOf } = await import("../../formats/gzip/inflater.js");
  return (bytes, before) => checksumOf("crc32", bytes, before);
}

/** It copies `dictionary` at once, but reads `block` until it is done. */
function deflate(block: Uint8Array, dictionary: Uint8Array, level: number, isLast: boolean): Promise<Uint8Array> {
  const finishFlush = isLast ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH;
  const deflating = new Promise<Uint8Array>((resolve, reject) => {
    zlib.deflateRaw(block, { level, dictionary, finishFlush, chunkSize: OUTPUT_SIZE }, (error, output) =>
      error ? reject(error) : resolve(output),
    );
  });
  // It is awaited only in its turn, which after a failure never comes.
  deflating.catch(() => {});
  return deflating;
}

/** Fills `buffer`, or as much of it as the input has left. */
async function readBlock(input: Feed, buffer: Uint8Array): Promise<Uint8Array> {
  let length = 0;
  while (length < buffer.length && !input.atEnd) {
    await input.fill(1);
    const piece = takeView(input, buffer.length - length);
    buffer.set(piece, length);
    length += piece.length;
  }
  return buffer.subarray(0, length);
}

async function* member(input: Feed, level: number, maxInFlight: number): AsyncGenerator<Uint8Array> {
  const crc32 = await loadCrc32();
  const buffers: Uint8Array[] = [];
  const inFlight: Promise<Uint8Array>[] = [Promise.resolve(HEADER)];
  let previous: Uint8Array = NO_BYTES;
  let [checksum, length] = [0, 0];
  for (let index = 0, isLast = false; !isLast; index = (index + 1) % maxInFlight) {
    buffers[index] ??= new Uint8Array(BLOCK_SIZE);
    const block = await readBlock(input, buffers[index]);
    isLast = block.length < BLOCK_SIZE;
    inFlight.push(deflate(block, previous.subarray(-HISTORY_SIZE), level, isLast));
    if (block.length > 0) checksum = crc32(block, checksum);
    length += block.length;
    previous = block;
    // The oldest block's buffer is the next to be filled.
    if (inFlight.length === maxInFlight) yield await (inFlight.shift() as Promise<Uint8Array>);
  }
  for (const output of inFlight) yield await output;
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  yield trailer;
}

/** One gzip member of `source`. It has four blocks in flight for each of `threads`, at 2 MiB a block. */
export function gzipInBlocks(source: Reader, level: number, threads: number): Reader {
  const input = feedOf(source);
  const chunks = member(input, level, 4 * threads);
  const pull = async () => (await chunks.next()).value ?? null;
  return new Reader(new ChunkFeed(() => ({ pull, parent: input }), { format: "gzip" }));
}
