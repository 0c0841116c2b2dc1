import { NO_BYTES } from "../base/bytes.js";
import type { CodecFormat, CodecWarning } from "../base/errors.js";
import type { Step } from "./codec.js";
import type { Input } from "./input.js";
import { countZeros } from "./zeros.js";

/**
 * A step through what follows a file's last frame or member. Where nobody else can read it, zeros are consumed as padding,
 * as tape blocks and some writers add them. Gives `"other"` for bytes that the caller should report.
 */
export function skipPadding(input: Input): Step | "other" {
  if (input.available === 0) return input.last ? "done" : "needs-input";
  const count = input.exclusive ? countZeros(input) : 0;
  input.toss(count);
  return count > 0 ? NO_BYTES : "other";
}

export function trailingBytes(format: CodecFormat, offset: number): CodecWarning {
  return { code: "TRAILING_BYTES", format, offset, message: `the bytes from ${offset} on are not ${format} data` };
}
