// zstd frames put together by hand, from RFC 8878, for what the zstd program does not write.
import { hex, join, joinAll, littleEndian } from "./bytes.js";

export const ZSTD_MAGIC = hex("28b52ffd");

/** A frame header with no checksum. */
export function frameHeader({ windowLog = 17, contentSize } = {}) {
  const window = (windowLog - 10) << 3;
  return join(ZSTD_MAGIC, contentSize === undefined ? [0, window] : [0xc0, window, ...littleEndian(contentSize, 8)]);
}

const blockHeader = (type, size) => littleEndian(size * 8 + type * 2, 3);

export function rawBlock(content) {
  const bytes = join(content);
  return join(blockHeader(0, bytes.length), bytes);
}

export const rleBlock = (byte, length) => join(blockHeader(1, length), [byte]);

export function compressedBlock(...pieces) {
  const bytes = join(...pieces);
  return join(blockHeader(2, bytes.length), bytes);
}

/** An empty raw block that ends the frame. */
export const LAST_BLOCK = hex("010000");

export const zstdFrame = (blocks, header) => joinAll([frameHeader(header), ...blocks, LAST_BLOCK]);

export function skippableFrame(payload, variant = 0) {
  const bytes = join(payload);
  return join([0x50 + variant, 0x2a, 0x4d, 0x18], littleEndian(bytes.length, 4), bytes);
}

/** Up to 31 raw literals. */
export const rawLiterals = (text) => join([text.length << 3], text);

/** `count` sequences with one code each, in RLE mode. `bits` are the extra bits, in the order in which they are read. */
export function rleSequences(count, { literalCode = 0, offsetCode = 0, matchCode = 0 }, bits = "") {
  const number =
    count < 128
      ? [count]
      : count < 0x7f00
        ? [128 + (count >> 8), count & 255]
        : [255, ...littleEndian(count - 0x7f00, 2)];
  const stream = `1${bits}`.padStart(8 * Math.ceil((bits.length + 1) / 8), "0");
  const bytes = stream.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2));
  return join(number, [0x54, literalCode, offsetCode, matchCode], bytes.reverse());
}

/** One match, of 3 to 34 bytes, after up to 15 literals. */
export function matchBlock(literals, offset, length) {
  const bits = (offset + 3).toString(2).slice(1);
  const codes = { literalCode: literals.length, offsetCode: bits.length, matchCode: length - 3 };
  return compressedBlock(rawLiterals(literals), rleSequences(1, codes, bits));
}

/** The chunks of `size` bytes of runs, a multiple of 128 KiB: 4 bytes for each block. */
export function* runBlocks(size, byte = 0) {
  const block = rleBlock(byte, 131072);
  const many = joinAll(Array(256).fill(block));
  for (let left = size / 131072; left > 0; left -= 256) yield many.subarray(0, 4 * Math.min(left, 256));
}

const text = (string) => join(string);

/** Valid frames, each with its content. */
export const HAND_MADE_FRAMES = {
  "RLE literals and no sequences": [zstdFrame([compressedBlock([(5 << 3) | 1], "z", [0])]), text("zzzzz")],
  "no literals and no sequences": [zstdFrame([compressedBlock([0, 0])]), text("")],
  "a two-byte count of no sequences": [zstdFrame([compressedBlock(rawLiterals("hi"), [128, 0])]), text("hi")],
  "an overlapping match": [zstdFrame([matchBlock("abc", 3, 20)]), text("abc".repeat(8).slice(0, 23))],
  "a three-byte count of sequences": [
    zstdFrame([rawBlock("aaaaaaaa"), compressedBlock([0], rleSequences(0x7f00 + 5, {}))]),
    text("a".repeat(8 + 3 * (0x7f00 + 5))),
  ],
  "repeated tables": [
    zstdFrame([
      compressedBlock(rawLiterals("x"), rleSequences(1, { literalCode: 1 })),
      compressedBlock(rawLiterals("y"), [1, 0xfc, 1]),
    ]),
    text("xxxxyyyy"),
  ],
  // With literals, offset value 3 is the third repeat offset, 8; without, it is the newest less one, 7.
  "repeat offsets": [
    zstdFrame([
      rawBlock("abcdefg"),
      compressedBlock(rawLiterals("h"), rleSequences(1, { literalCode: 1, offsetCode: 1 }, "1")),
      compressedBlock([0], rleSequences(1, { offsetCode: 1 }, "1")),
    ]),
    text("abcdefghabcefg"),
  ],
  "the longest match code": [
    zstdFrame([
      compressedBlock(rawLiterals("m"), rleSequences(1, { literalCode: 1, matchCode: 52 }, "0000000000000101")),
    ]),
    text("m".repeat(1 + 65539 + 5)),
  ],
  "the longest literal code": [
    zstdFrame([
      compressedBlock(
        littleEndian((65538 << 4) | 13, 3),
        "l",
        rleSequences(1, { literalCode: 35 }, "0000000000000010"),
      ),
    ]),
    text("l".repeat(65538 + 3)),
  ],
  // Weights 1 and 1 for bytes 0 and 1, and so 2 for byte 2: the codes 00, 01 and 1. The second block has no tree.
  "direct Huffman weights, and treeless literals": [
    zstdFrame([compressedBlock(hex("32c000 8111 23 00")), compressedBlock(hex("234000 0d 00"))]),
    join([0, 1, 2, 2, 1]),
  ],
};
