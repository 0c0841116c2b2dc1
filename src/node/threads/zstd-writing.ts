// One zstd frame, compressed in pieces. Where they are cut depends only on the level, so the bytes do not depend on
// which thread does which piece.

import { wrongSize } from "../../formats/zstd/encoder/codec.js";
import { zstdEncoderKernel } from "../../formats/zstd/encoder/kernel.js";
import { settingsFor } from "../../formats/zstd/encoder/levels.js";
import { ContentChecksum, compressPiece, frameHeader } from "../../formats/zstd/encoder/pieces.js";
import type { Reader } from "../../stream/reader.js";
import { compressInBlocks } from "../pack/blocks.js";
import { SPARE_PIECES } from "./budget.js";
import type { Threads } from "./threads.js";
import { MIN_QUICK_SIZE } from "./thresholds.js";
import { Pool } from "./workers/pool.js";

interface SentPiece {
  level: number;
  /** The history, and then the content. */
  bytes: Uint8Array<ArrayBuffer>;
  historySize: number;
  isLast: boolean;
}

/** It gives `bytes` back, to be filled again. */
export function compressZstdPiece({ level, bytes, historySize, isLast }: SentPiece) {
  const [history, content] = [bytes.subarray(0, historySize), bytes.subarray(historySize)];
  return { output: compressPiece({ level, history, content, isLast }), bytes };
}

/** Each piece is four windows long, and sees a quarter of a window before it. That costs up to about 2% in size. */
export function zstdInPieces(source: Reader, level: number, size: number | undefined, threads: Threads): Reader {
  const windowSize = 1 << settingsFor(level).windowLog;
  const [blockSize, maxHistorySize] = [4 * windowSize, windowSize / 4];
  const pool = new Pool(threads.count, { "zstd-encoder": zstdEncoderKernel });
  const spares: ArrayBuffer[] = [];
  const checksum = new ContentChecksum();
  let length = 0;

  async function onWorker(history: Uint8Array, content: Uint8Array, isLast: boolean): Promise<Uint8Array> {
    const buffer = spares.pop() ?? new ArrayBuffer(maxHistorySize + blockSize);
    const bytes = new Uint8Array(buffer, 0, history.length + content.length);
    bytes.set(history);
    bytes.set(content, history.length);
    const piece = { level, bytes, historySize: history.length, isLast };
    const result =
      (await pool.run("compressZstdPiece", piece)) ?? (pool.isClosed ? undefined : compressZstdPiece(piece));
    if (!result) throw new Error("the work has been stopped");
    spares.push(result.bytes.buffer);
    return result.output;
  }

  return compressInBlocks(source, {
    format: "zstd",
    blockSize,
    maxInFlight: threads.count > 1 ? threads.count + SPARE_PIECES : 1,
    // The size of a stream that ends within its first piece is known by then.
    header: (first, isLast) => frameHeader(level, isLast ? first.length : size),
    async compress(content, previous, isLast) {
      length += content.length;
      if (size !== undefined && length > size) throw wrongSize("CORRUPT", size, "more");
      if (size !== undefined && length < size && isLast) throw wrongSize("TRUNCATED", size, `only ${length}`);
      checksum.update(content);
      const history = previous.subarray(-maxHistorySize);
      const repays = threads.count > 1 && (size ?? length) >= (threads.isAsked ? blockSize : MIN_QUICK_SIZE);
      return repays ? onWorker(history, content, isLast) : compressPiece({ level, history, content, isLast });
    },
    trailer: () => checksum.finish(),
    close() {
      checksum.close();
      return pool.close();
    },
  });
}
