import { BLOCK_SIZE } from "../abi/tar.js";
import { asBytes, type Bytes } from "../base/arguments.js";
import { isZeros } from "../base/bytes.js";
import { MAGIC_SIZE as GZIP_MAGIC_SIZE, mayBeGzip } from "../formats/gzip/gzip-header.js";
import { startsWithHeader } from "../formats/tar/kernel.js";
import { frameKind, MAGIC_SIZE } from "../formats/zstd/frame-header.js";

/** The compression that `head` begins with, or would if it were not cut short. */
export function detectCompression(head: Uint8Array): "zstd" | "gzip" | undefined {
  if (head.length < GZIP_MAGIC_SIZE) return undefined;
  return frameKind(head, 0, head.length) ? "zstd" : mayBeGzip(head, 0, head.length) ? "gzip" : undefined;
}

/**
 * Tells a format from a file's first bytes: 2 for gzip, 4 for zstd, 512 for tar. Gives `undefined` for anything else,
 * and for too few bytes.
 */
export function detectFormat(bytes: Bytes): "zstd" | "gzip" | "tar" | undefined {
  const head = asBytes(bytes, "bytes");
  const compression = detectCompression(head);
  if (compression) return compression === "zstd" && head.length < MAGIC_SIZE ? undefined : compression;
  return startsWithHeader(head) || (head.length >= BLOCK_SIZE && isZeros(head)) ? "tar" : undefined;
}
