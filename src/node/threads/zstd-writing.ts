// One zstd frame, compressed in pieces. Where they are cut depends only on the level, so the bytes do not depend on
// which thread does which piece.

import type { Work } from "../../base/work.js";
import { wrongSize } from "../../formats/zstd/encoder/codec.js";
import { zstdEncoderKernel } from "../../formats/zstd/encoder/kernel.js";
import { settingsFor } from "../../formats/zstd/encoder/levels.js";
import { ContentChecksum, compressPiece, frameHeader } from "../../formats/zstd/encoder/pieces.js";
import type { Reader } from "../../stream/reader.js";
import { type Block, type CompressedBlock, compressInBlocks } from "../pack/blocks.js";
import { minSizeFor, type Threads } from "./threads.js";
import { Pool } from "./workers/pool.js";

export function* compressZstdPiece({
  level,
  bytes,
  historySize,
  isLast,
}: Block & { level: number }): Work<CompressedBlock> {
  const [history, content] = [bytes.subarray(0, historySize), bytes.subarray(historySize)];
  return { output: yield* compressPiece({ level, history, content, isLast }), bytes };
}

/** Each piece is four windows long, and sees a quarter of a window before it. That costs up to about 2% in size. */
export function zstdInPieces(source: Reader, level: number, size: number | undefined, threads: Threads): Reader {
  const windowSize = 1 << settingsFor(level).windowLog;
  const blockSize = 4 * windowSize;
  const count = (size ?? Infinity) < minSizeFor(threads) ? 1 : threads.count;
  const pool = new Pool("compressZstdPiece", compressZstdPiece, { "zstd-encoder": zstdEncoderKernel }, count);
  const checksum = new ContentChecksum();
  let length = 0;

  return compressInBlocks(source, {
    format: "zstd",
    blockSize,
    historySize: windowSize / 4,
    maxInFlight: pool.capacity,
    // The size of a stream that ends within its first piece is known by then.
    header: ({ bytes, isLast }) => frameHeader(level, isLast ? bytes.length : size),
    async compress(block) {
      const content = block.bytes.subarray(block.historySize);
      length += content.length;
      if (size !== undefined && length > size) throw wrongSize("CORRUPT", size, "more");
      if (size !== undefined && length < size && block.isLast) throw wrongSize("TRUNCATED", size, `only ${length}`);
      checksum.update(content);
      const compressed = await pool.run({ ...block, level });
      if (!compressed) throw new Error("the work has been stopped");
      return compressed;
    },
    trailer: () => checksum.finish(),
    close() {
      checksum.close();
      return pool.close();
    },
  });
}
