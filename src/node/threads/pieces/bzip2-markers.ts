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

const [BLOCK_MARKER_LOW, END_MARKER_LOW] = [BLOCK_MARKER & 0xffffff, END_MARKER & 0xffffff];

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

/** The 24 bits that end `shift` bits before the end of the byte at `last`. Half a marker is a number that needs no heap. */
function bitsAt(bytes: Uint8Array, last: number, shift: number): number {
  return (
    (((bytes[last - 3] << 24) | (bytes[last - 2] << 16) | (bytes[last - 1] << 8) | bytes[last]) >> shift) & 0xffffff
  );
}

/** `onBlock` hears of the bit behind a block's marker, and of the byte behind the marker that follows it. */
export function markerScout(onBlock: (startBit: number, end: number) => void): Codec {
  const pairs = tableOfPairs();
  let markerEnd = 0;
  let isInBlock = false;

  function confirm(bytes: Uint8Array, last: number, offset: number): void {
    for (let shift = 7; shift >= 0; shift--) {
      const low = bitsAt(bytes, last, shift);
      if (low !== BLOCK_MARKER_LOW && low !== END_MARKER_LOW) continue;
      const bits = bitsAt(bytes, last - 3, shift) * 2 ** 24 + low;
      if (bits !== BLOCK_MARKER && bits !== END_MARKER) continue;
      if (isInBlock) onBlock(markerEnd, offset + last + 1);
      markerEnd = 8 * (offset + last + 1) - shift;
      isInBlock = bits === BLOCK_MARKER;
    }
  }

  /** Finds the markers that end in `bytes` from `BYTES_BEFORE` on. */
  function scan(bytes: Uint8Array, offset: number): void {
    for (let at = findPair(bytes, 0, pairs); at + 1 < bytes.length; at = findPair(bytes, at + STRIDE, pairs)) {
      const end = Math.min(at + 2 + STRIDE, bytes.length);
      for (let last = Math.max(at + 2, BYTES_BEFORE); last < end; last++) confirm(bytes, last, offset);
    }
  }

  function* walk(input: Input): Steps<"done"> {
    for (let tail: Uint8Array = NO_BYTES; input.position - markerEnd / 8 <= MAX_BLOCK_SIZE; yield "needs-input") {
      const { position } = input;
      const bytes = takeView(input);
      const seam = concat([tail, bytes.subarray(0, BYTES_BEFORE)]);
      scan(seam, position - tail.length);
      scan(bytes, position);
      tail = (bytes.length > BYTES_BEFORE ? bytes : seam).slice(-BYTES_BEFORE);
    }
    return "done";
  }
  return scoutOf(walk);
}
