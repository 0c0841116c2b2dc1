// Making and cutting bytes. It imports nothing, so the fuzzer and child processes can load it too.

export const utf8 = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);
export const hex = (digits) =>
  Uint8Array.from(digits.match(/[0-9a-f]{2}/gi) ?? [], (pair) => Number.parseInt(pair, 16));

/** Joins byte arrays, plain arrays of bytes, and strings (as UTF-8). */
export function join(...pieces) {
  return joinAll(pieces.map((piece) => (typeof piece === "string" ? utf8(piece) : piece)));
}

export function joinAll(pieces) {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let length = 0;
  for (const piece of pieces) {
    whole.set(piece, length);
    length += piece.length;
  }
  return whole;
}

/** Cuts `bytes` into chunks whose lengths `size`, a number or a function, gives. */
export function* chunksOf(bytes, size) {
  for (let start = 0; start < bytes.length; ) {
    const end = start + (typeof size === "function" ? size() : size);
    yield bytes.subarray(start, end);
    start = end;
  }
}

export async function* asyncChunksOf(bytes, size) {
  yield* chunksOf(bytes, size);
}

export const littleEndian = (value, size) =>
  Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index) % 256);
