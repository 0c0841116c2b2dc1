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
import { PieceBuffers } from "../threads/piece-buffers.js";

/** A block, behind the bytes that came before it. */
export interface Block {
  bytes: Uint8Array<ArrayBuffer>;
  historySize: number;
  isLast: boolean;
}

/** `bytes` is that of the block, wherever it has been meanwhile, to be filled again. */
export type CompressedBlock = Pick<Block, "bytes"> & { output: Uint8Array };

export interface BlockCompressor {
  readonly format: CodecFormat;
  readonly blockSize: number;
  /** How much of the block before it each one is given. */
  readonly historySize: number;
  /** Fewer are, if the memory budget says so. */
  readonly maxInFlight: number;
  header(first: Block): Uint8Array;
  /** It is given the blocks in order. */
  compress(block: Block): Promise<CompressedBlock>;
  trailer(): Uint8Array;
  /** Comes however the stream ends, and perhaps twice. */
  close?(): MaybePromise<void>;
}

/** Fills `buffer`, or as much of it as the input has left, and says how much that is. */
async function readInto(buffer: Uint8Array, input: Feed): Promise<number> {
  let length = 0;
  while (length < buffer.length && !input.atEnd) {
    await input.fill(1);
    const piece = takeView(input, buffer.length - length);
    buffer.set(piece, length);
    length += piece.length;
  }
  return length;
}

async function* chunksOf(input: Feed, compressor: BlockCompressor): AsyncGenerator<Uint8Array> {
  const { blockSize } = compressor;
  const affordable = Math.max(Math.floor(memoryBudget() / costOf(blockSize, blockSize)), 1);
  const maxInFlight = Math.min(compressor.maxInFlight, affordable);
  const buffers = new PieceBuffers();
  const inFlight: Promise<CompressedBlock>[] = [];
  async function oldestOutput(): Promise<Uint8Array> {
    const { bytes, output } = await (inFlight.shift() as Promise<CompressedBlock>);
    buffers.giveBack(bytes);
    return output;
  }
  let history: Uint8Array = NO_BYTES;
  for (let isFirst = true, isLast = false; !isLast; isFirst = false) {
    const historySize = history.length;
    const { bytes } = buffers.take(historySize + blockSize, 0);
    bytes.set(history);
    const length = await readInto(bytes.subarray(historySize), input);
    isLast = length < blockSize;
    if (!isLast) history = bytes.slice(-compressor.historySize);
    const block = { bytes: bytes.subarray(0, historySize + length), historySize, isLast };
    const header = isFirst ? compressor.header(block) : NO_BYTES;
    const compressed = compressor.compress(block);
    // It is awaited only in its turn, which after a failure never comes.
    compressed.catch(() => {});
    inFlight.push(compressed);
    if (isFirst) yield header;
    if (inFlight.length === maxInFlight) yield await oldestOutput();
  }
  while (inFlight.length > 0) yield await oldestOutput();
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
