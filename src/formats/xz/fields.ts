// What the three containers have in common: waiting for a field, and a few rules of xz's (The .xz File Format, 1.2).
import { CodecError, type CodecFormat } from "../../base/errors.js";
import type { Steps } from "../../codec/codec.js";
import type { Input } from "../../codec/input.js";

/** Enough to tell the next stream from padding or from other data. Longer fields are gathered. */
export const LOOK_AHEAD = 4;

/** Waits until `count` bytes are in hand, at most LOOK_AHEAD, or no more will come. */
export function* waitFor(input: Input, count: number): Steps<void> {
  while (input.available < count && !input.last) yield "needs-input";
}

/** How many zeros bring `size` to a multiple of four. */
export function paddingSize(size: number): number {
  return -size & 3;
}

/** For what a later version of the format may have written. */
export function unsupported(format: CodecFormat, offset: number, what: string): CodecError {
  return new CodecError("UNSUPPORTED", `${what} is not supported`, { format, offset });
}
