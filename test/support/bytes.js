import { expect } from "vitest";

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

/** Far quicker than `toEqual` on large arrays, and says where they differ. */
export function expectBytes(actual, expected, label = "bytes") {
  let same = 0;
  while (same < expected.length && actual[same] === expected[same]) same++;
  if (same === expected.length && actual.length === same) return;
  const found = (bytes) => ({ length: bytes.length, [`from ${same}`]: [...bytes.subarray(same, same + 16)] });
  expect(found(actual), label).toEqual(found(expected));
}

/** What `action` throws or rejects with. */
export async function errorOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("it did not fail");
}

/** Checks that `action` fails with a CodecError of that code, whose message matches. Gives the error. */
export async function expectCodecError(action, code, message = /./) {
  const error = await errorOf(action);
  expect({ name: error.name, code: error.code, message: error.message }).toEqual({
    name: "CodecError",
    code,
    message: expect.stringMatching(message),
  });
  return error;
}
