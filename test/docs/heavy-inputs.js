// For each Reader, input that makes it use all the memory that it may.
import { deflateSync, gzipSync } from "node:zlib";
import { chunksOf, join } from "../support/bytes.js";
import { chunkedBody } from "../support/http-builder.js";
import { proseBytes } from "../support/random.js";
import * as T from "../support/tar-builder.js";
import * as Z from "../support/zstd-builder.js";

const MIB = 2 ** 20;

/** An iterable of chunks, with an `outputSize` that is short of its end. */
export function heavyInputFor(name, { maxWindowSize = 128 * MIB, maxMetadataSize = 8 * MIB }) {
  const prose = proseBytes(3 * MIB);
  const tarHead = join(T.pax({ path: "p".repeat(maxMetadataSize - 99) }), T.header("a", { size: 2 ** 30 }));
  const zstd = (head = []) => {
    const blocks = [...[...chunksOf(join(head), 131072)].map(Z.rawBlock), ...Z.runBlocks(maxWindowSize + 2 * MIB, 1)];
    return [Z.zstdFrame(blocks, { windowLog: Math.log2(maxWindowSize) }), maxWindowSize + MIB];
  };
  const makers = {
    ZstdReader: zstd,
    DecompressReader: zstd,
    openArchive: () => zstd(tarHead),
    GzipReader: () => [gzipSync(prose)],
    InflateReader: () => [deflateSync(prose)],
    ChunkedReader: () => [chunkedBody(prose, 100)],
    TarReader: () => [join(tarHead, prose)],
  };
  const [bytes, outputSize = MIB / 2] = makers[name]?.() ?? [prose];
  return Object.assign([...chunksOf(bytes, 300_000)], { outputSize });
}
