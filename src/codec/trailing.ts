import type { CodecFormat, CodecWarning } from "../base/errors.js";
import type { Input } from "./input.js";

/**
 * Looks at what follows a file's last frame or member. Where nobody else can read it, zeros are consumed as padding, as
 * tape blocks and some writers add them. Gives `"other"` for bytes that the caller should report.
 */
export function skipPadding(input: Input): "needs-input" | "done" | "other" {
  while (input.exclusive && input.available > 0 && input.bytes[input.start] === 0) input.toss(1);
  return input.available > 0 ? "other" : input.last ? "done" : "needs-input";
}

export function trailingBytes(format: CodecFormat, offset: number): CodecWarning {
  return { code: "TRAILING_BYTES", format, offset, message: `the bytes from ${offset} on are not ${format} data` };
}
