// gzip on several cores, as pigz does it. Each block is deflated on node:zlib's thread pool, with the end of the one
// before as its dictionary, and ends on a byte boundary. Joined, the blocks are one ordinary deflate stream.
import * as zlib from "node:zlib";
import { HISTORY_SIZE } from "../../abi/inflate.js";
import { KIB } from "../../base/bytes.js";
import { checksumOf } from "../../formats/gzip/inflater.js";
import type { Reader } from "../../stream/reader.js";
import { compressInBlocks } from "./blocks.js";

const BLOCK_SIZE = 1024 * KIB;
/** Room for a block that does not compress, since each time that its output is full zlib waits for the main thread. */
const OUTPUT_SIZE = BLOCK_SIZE + 4 * KIB;
/** RFC 1952, 2.3: deflate, with no name, no time and an unknown system. */
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);

/** Node has its own from 20.15 on. */
const crc32 = (bytes: Uint8Array, before: number) => zlib.crc32?.(bytes, before) ?? checksumOf("crc32", bytes, before);

function deflate(block: Uint8Array, dictionary: Uint8Array, level: number, isLast: boolean): Promise<Uint8Array> {
  const finishFlush = isLast ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH;
  return new Promise<Uint8Array>((resolve, reject) => {
    zlib.deflateRaw(block, { level, dictionary, finishFlush, chunkSize: OUTPUT_SIZE }, (error, output) =>
      error ? reject(error) : resolve(output),
    );
  });
}

/** One gzip member of `source`. It has four blocks in flight for each of several `threads`, at 2 MiB a block. */
export function gzipInBlocks(source: Reader, level: number, threads: number): Reader {
  let [checksum, length] = [0, 0];
  return compressInBlocks(source, {
    format: "gzip",
    blockSize: BLOCK_SIZE,
    historySize: HISTORY_SIZE,
    maxInFlight: threads > 1 ? 4 * threads : 1,
    header: () => HEADER,
    async compress({ bytes, historySize, isLast }) {
      const content = bytes.subarray(historySize);
      const output = deflate(content, bytes.subarray(0, historySize), level, isLast);
      if (content.length > 0) checksum = crc32(content, checksum);
      length += content.length;
      return { bytes, output: await output };
    },
    trailer() {
      const trailer = Buffer.alloc(8);
      trailer.writeUInt32LE(checksum, 0);
      trailer.writeUInt32LE(length % 2 ** 32, 4);
      return trailer;
    },
  });
}
