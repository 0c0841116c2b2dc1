import { NO_BYTES } from "./arguments.js";

/** The bytes that a parser has in hand: `available` of them, in `bytes` from `start`. They are borrowed. */
export interface Input {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly available: number;
  /** Whether it is known that no bytes follow these. */
  readonly last: boolean;
  /** The offset in the stream of the first byte in hand. */
  readonly position: number;
  /** Whether bytes that the parser leaves are lost, because nobody else can read them. */
  readonly exclusive: boolean;
  /** Consumes bytes that are in hand. */
  toss(count: number): void;
}

/** A view of the first bytes in hand, `max` at the most. */
export function peekView(input: Input, max = Infinity): Uint8Array {
  return input.bytes.subarray(input.start, input.start + Math.min(input.available, max));
}

/** Consumes the bytes that {@link peekView} gives. */
export function takeView(input: Input, max = Infinity): Uint8Array {
  const view = peekView(input, max);
  input.toss(view.length);
  return view;
}

export function isZeros(bytes: Uint8Array): boolean {
  for (let index = 0; index < bytes.length; index++) if (bytes[index] !== 0) return false;
  return true;
}

/** Few enough arguments for any engine's stack. */
const CHARACTERS_PER_CALL = 4096;

/** A character for each element: Latin-1 for bytes, which `TextDecoder` does not offer, and UTF-16 with no loss for units. */
export function readCharacters(codes: Uint8Array | Uint16Array): string {
  if (codes.length <= CHARACTERS_PER_CALL) return Reflect.apply(String.fromCharCode, undefined, codes);
  let text = "";
  for (let start = 0; start < codes.length; start += CHARACTERS_PER_CALL) {
    text += readCharacters(codes.subarray(start, start + CHARACTERS_PER_CALL));
  }
  return text;
}

/** An unsigned little-endian number; one of more than six bytes may be rounded. */
export function readLittleEndian(bytes: Uint8Array, start: number, size: number): number {
  let value = 0;
  for (let index = start + size - 1; index >= start; index--) value = value * 256 + bytes[index];
  return value;
}

/** An {@link Input} over one array. */
export class ArrayInput implements Input {
  bytes: Uint8Array;
  start = 0;
  available: number;
  last: boolean;
  position = 0;
  exclusive = true;

  constructor(bytes: Uint8Array = NO_BYTES, last = false) {
    this.bytes = bytes;
    this.available = bytes.length;
    this.last = last;
  }

  toss(count: number): void {
    this.start += count;
    this.available -= count;
    this.position += count;
  }

  /** Puts other bytes in hand, at the same position. */
  load(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.start = 0;
    this.available = bytes.length;
  }
}
