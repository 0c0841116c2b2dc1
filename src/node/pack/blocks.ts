// A stream compressed in blocks of a fixed size, several at once. The output then depends neither on how the input is
// split nor on the number of cores.
import type { MaybePromise } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import type { CodecFormat } from "../../base/errors.js";
import { takeView } from "../../codec/input.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import type { Feed } from "../../stream/feed.js";
import { feedOf, Reader } from "../../stream/reader.js";
import { costOf, memoryBudget } from "../threads/budget.js";

export interface BlockCompressor {
  readonly format: CodecFormat;
  readonly blockSize: number;
  /** Fewer are, if the memory budget says so. */
  readonly maxInFlight: number;
  header(first: Uint8Array, isLast: boolean): Uint8Array;
  /** It is given the blocks in order. `block` stays as it is until the result has come, but `previous` may not. */
  compress(block: Uint8Array, previous: Uint8Array, isLast: boolean): Promise<Uint8Array>;
  trailer(): Uint8Array;
  /** Comes however the stream ends, and perhaps twice. */
  close?(): MaybePromise<void>;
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

async function* chunksOf(input: Feed, compressor: BlockCompressor): AsyncGenerator<Uint8Array> {
  const { blockSize } = compressor;
  const affordable = Math.max(Math.floor(memoryBudget() / costOf(blockSize, blockSize)), 1);
  const maxInFlight = Math.min(compressor.maxInFlight, affordable);
  const buffers: Uint8Array[] = [];
  const inFlight: Promise<Uint8Array>[] = [];
  let previous: Uint8Array = NO_BYTES;
  for (let count = 0, isLast = false; !isLast; count++) {
    // The buffer of the oldest block, which is done; but never that of the previous one.
    const index = count % Math.max(maxInFlight, 2);
    buffers[index] ??= new Uint8Array(blockSize);
    const block = await readBlock(input, buffers[index]);
    isLast = block.length < blockSize;
    const output = compressor.compress(block, previous, isLast);
    // It is awaited only in its turn, which after a failure never comes.
    output.catch(() => {});
    inFlight.push(output);
    previous = block;
    if (count === 0) yield compressor.header(block, isLast);
    if (inFlight.length === maxInFlight) yield await (inFlight.shift() as Promise<Uint8Array>);
  }
  for (const output of inFlight) yield await output;
  yield compressor.trailer();
  await compressor.close?.();
}

export function compressInBlocks(source: Reader, compressor: BlockCompressor): Reader {
  const input = feedOf(source);
  const chunks = chunksOf(input, compressor);
  const pull = async () => (await chunks.next()).value ?? null;
  const close = () => compressor.close?.();
  return new Reader(new ChunkFeed(() => ({ pull, close, parent: input }), { format: compressor.format }));
}
