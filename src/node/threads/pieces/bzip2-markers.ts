// Finds bzip2's markers, at any bit. One may also be chance, and then the blocks that it seems to divide have no result.
import { concat, MIB, NO_BYTES } from "../../../base/bytes.js";
import type { Codec, Steps } from "../../../codec/codec.js";
import { type Input, takeView } from "../../../codec/input.js";
import { BLOCK_MARKER, END_MARKER, MARKER_BITS } from "../../../formats/bzip2/signature.js";
import { scoutOf } from "./pieces.js";

/** No encoder writes a block of half this length. */
const MAX_BLOCK_SIZE = 2 * MIB;
/** A marker lies in a last byte and the six before it, of which it fills at least five. */
const BYTES_BEFORE = MARKER_BITS / 8;
/** So of the four pairs in those five, one is found by looking at every fourth. */
const STRIDE = 4;

/** Whether two bytes can be such a pair. */
function tableOfPairs(): Uint8Array {
  const table = new Uint8Array(1 << 16);
  for (const marker of [BLOCK_MARKER, END_MARKER]) {
    for (let bitsAfter = 1; bitsAfter <= 8 * STRIDE; bitsAfter++)
      table[Math.floor(marker / 2 ** bitsAfter) % 2 ** 16] = 1;
  }
  return table;
}

/** The first place from `start` on that has a pair, or one past the end. */
function findPair(bytes: Uint8Array, start: number, pairs: Uint8Array): number {
  let at = start;
  while (at + 1 < bytes.length && pairs[(bytes[at] << 8) | bytes[at + 1]] === 0) at += STRIDE;
  return at;
}

/** The 48 bits that end `shift` bits before the end of the byte at `last`. */
function bitsAt(bytes: Uint8Array, last: number, shift: number): number {
  let value = bytes[last - BYTES_BEFORE] & ((1 << shift) - 1);
  for (let at = last - BYTES_BEFORE + 1; at < last; at++) value = 256 * value + bytes[at];
  return value * (256 >> shift) + (bytes[last] >> shift);
}

/** `onBlock` hears of the bit behind a block's marker, and of the byte behind the marker that follows it. */
export function markerScout(onBlock: (startBit: number, end: number) => void): Codec {
  const pairs = tableOfPairs();
  let markerEnd = 0;
  let isInBlock = false;

  function confirm(bytes: Uint8Array, last: number, offset: number): void {
    for (let shift = 7; shift >= 0; shift--) {
      const bits = bitsAt(bytes, last, shift);
      if (bits !== BLOCK_MARKER && bits !== END_MARKER) continue;
      if (isInBlock) onBlock(markerEnd, offset + last + 1);
      markerEnd = 8 * (offset + last + 1) - shift;
      isInBlock = bits === BLOCK_MARKER;
    }
  }

  function* walk(input: Input): Steps<"done"> {
    for (let tail: Uint8Array = NO_BYTES; input.position - markerEnd / 8 <= MAX_BLOCK_SIZE; yield "needs-input") {
      const bytes = concat([tail, takeView(input)]);
      for (let at = findPair(bytes, 0, pairs); at + 1 < bytes.length; at = findPair(bytes, at + STRIDE, pairs)) {
        const end = Math.min(at + 2 + STRIDE, bytes.length);
        for (let last = Math.max(at + 2, BYTES_BEFORE); last < end; last++)
          confirm(bytes, last, input.position - bytes.length);
      }
      tail = bytes.slice(-BYTES_BEFORE);
    }
    return "done";
  }
  return scoutOf(walk);
}
