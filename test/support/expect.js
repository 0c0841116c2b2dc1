import { expect } from "vitest";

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
