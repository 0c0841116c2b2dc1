import type { Steps } from "./codec.js";
import { type Input, peekView, takeView } from "./input.js";

/**
 * Consumes `size` bytes, which may be borrowed from the input. `inspect` sees all that is in hand, and then the field's
 * start whenever that grows, so that it can throw early.
 */
export function* readField(input: Input, size: number, inspect?: (head: Uint8Array) => void): Steps<Uint8Array> {
  inspect?.(peekView(input));
  if (input.available >= size) return takeView(input, size);
  const field = new Uint8Array(size);
  for (let length = 0; ; yield "needs-input") {
    const piece = takeView(input, size - length);
    field.set(piece, length);
    length += piece.length;
    inspect?.(field.subarray(0, length));
    if (length === size) return field;
  }
}
