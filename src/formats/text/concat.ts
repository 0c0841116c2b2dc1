import { asBytes, type Bytes } from "../../base/arguments.js";
import { concat } from "../../base/bytes.js";

const SURROGATE_SIZE = 3;
const LEAD = 0xa0;
const TRAIL = 0xb0;

/** The ten bits of the surrogate of that kind at `start`, if there is one. */
function surrogateAt(bytes: Uint8Array | undefined, start: number, kind: number): number | undefined {
  if (bytes?.at(start) !== 0xed || bytes.length < SURROGATE_SIZE) return undefined;
  const [, second, third] = bytes.subarray(start);
  return (second & 0xf0) === kind && (third & 0xc0) === 0x80 ? ((second & 0x0f) << 6) | (third & 0x3f) : undefined;
}

/**
 * Joins WTF-8 strings, given as arguments or in an array, as `+` joins JavaScript's. A lead surrogate at the end of one
 * and a trail at the start of the next become one four-byte character; side by side they would be invalid.
 */
export function concatWtf8(...parts: (Bytes | readonly Bytes[])[]): Uint8Array<ArrayBuffer> {
  const pieces: Uint8Array[] = [];
  for (const part of parts.flat()) {
    const bytes = asBytes(part, "each part");
    const lead = surrogateAt(pieces.at(-1), -SURROGATE_SIZE, LEAD);
    const trail = surrogateAt(bytes, 0, TRAIL);
    if (lead !== undefined && trail !== undefined) {
      const before = (pieces.pop() as Uint8Array).subarray(0, -SURROGATE_SIZE);
      const character = new TextEncoder().encode(String.fromCharCode(0xd800 + lead, 0xdc00 + trail));
      pieces.push(before, character, bytes.subarray(SURROGATE_SIZE));
    } else if (bytes.length > 0) {
      pieces.push(bytes);
    }
  }
  return concat(pieces);
}
