// Mutations. Those that know a format keep its outer layers valid, so that the damage reaches the inner ones.
import { hex, join, joinAll, littleEndian } from "../support/bytes.js";
import { sealHeader } from "../support/tar-builder.js";

export const pick = (random, items) => items[random(items.length)];

const EDGE_BYTES = [[0], [1], [0x7f], [0x80], [0xff], [0xff, 0xff], [0, 0, 0, 0]];

/** One to three edits: bits, bytes, `tokens`, cuts and repeats. The start, where headers and tables are, gets more. */
export function mutateBytes(random, original, tokens = EDGE_BYTES) {
  let bytes = original;
  for (let edits = 1 + random(1 + random(3)); edits > 0; edits--) {
    const at = random(1 + Math.min(bytes.length, random(3) ? Infinity : 48));
    const span = 1 + random(2 ** random(6));
    const token = join(pick(random, tokens));
    const from = random(bytes.length);
    const [inserted, removed] = pick(random, [
      [[bytes[at] ^ (1 << random(8))], 1],
      [[bytes[at] ^ (1 << random(8))], 1],
      [[bytes[at] + random(5) - 2], 1],
      [[random(256)], 1],
      [token, token.length],
      [token, 0],
      [[], random(20) ? span : Infinity],
      [bytes.subarray(from, from + span), random(2) * span],
    ]);
    bytes = joinAll([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }
  return bytes;
}

/** A frame as its header and blocks, with no checksum and, so that the output may change length, no content size. */
export function takeFrameApart(frame, { headerSize, windowSize, dictionaryId }) {
  const windowLog = Math.max(Math.ceil(Math.log2(windowSize)), 10);
  const header = join(hex("28b52ffd 03"), [(windowLog - 10) << 3], littleEndian(dictionaryId, 4));
  const blocks = [];
  for (let at = headerSize, isLast = false; !isLast; ) {
    const fields = frame[at] | (frame[at + 1] << 8) | (frame[at + 2] << 16);
    const [type, size] = [(fields >> 1) & 3, fields >> 3];
    const content = frame.subarray(at + 3, at + 3 + (type === 1 ? 1 : size));
    blocks.push({ type, size, content });
    at += 3 + content.length;
    isLast = fields & 1;
  }
  return { header, blocks };
}

/** Changes one block, or puts in one of another frame's, and makes the block headers fit again. */
export function mutateFrame(random, frames) {
  const { header, blocks: all } = pick(random, frames);
  const blocks = all.slice(0, 1 + random(6));
  const index = random(blocks.length);
  const block = random(8) ? blocks[index] : pick(random, pick(random, frames).blocks);
  blocks[index] = block.type === 1 || !random(10) ? block : { ...block, content: mutateBytes(random, block.content) };
  const pieces = blocks.flatMap(({ type, size, content }, at) => [
    littleEndian((type === 1 ? size : content.length) * 8 + type * 2 + Number(at === blocks.length - 1), 3),
    content,
  ]);
  return joinAll([header, ...pieces]);
}

const TAR_FIELDS = [0, 100, 108, 124, 124, 136, 156, 156, 157, 257, 345, 355, 386, 398, 482, 483, 504];
const TAR_TOKENS = [
  ..."012357xgLKSDVM/=,\n \0",
  "77777777777",
  "00000001000",
  "-1",
  "1e9",
  hex("80000000 00000000 ffffffff"),
  hex("ffffffffffffffffffffffff"),
];

/** Overwrites fields and records in place, and gives changed headers a right checksum again. */
export function mutateTar(random, original) {
  const bytes = original.slice();
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const block = bytes.subarray(512 * random(bytes.length / 512 - 2)).subarray(0, 512);
    const isHeader = block[154] === 0 && block[153] >= 0x30;
    const at = isHeader ? pick(random, TAR_FIELDS) + random(1 + random(12)) : random(1 + block.findLastIndex(Boolean));
    block.set(
      join(random(4) ? pick(random, TAR_TOKENS) : [random(256)]).subarray(0, 512 - Math.min(at, 512)),
      Math.min(at, 512),
    );
    if (isHeader && random(20)) sealHeader(block);
  }
  return random(10) ? bytes : bytes.subarray(0, random(bytes.length));
}

export const HTTP_TOKENS = [
  ...'\r\n \t;=":,\\0fF',
  "\r\n",
  "\r\n\r\n",
  "0\r\n\r\n",
  "ffffffffffffffff",
  "Content-Length: 3\r\n",
  "Transfer-Encoding: chunked\r\n",
  ", gzip",
];

export const TEXT_TOKENS = [
  "80",
  "bf",
  "c0",
  "c2",
  "e0",
  "e0a0",
  "ed",
  "eda080",
  "edb080",
  "f0",
  "f090",
  "f48f",
  "f490",
  "ff",
  "00d8",
  "00dc",
  "d8",
  "dc",
  "efbbbf",
  "fffe",
].map(hex);
