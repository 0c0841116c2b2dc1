import { type CodecFormat, corrupt, type WarningOptions } from "../../base/errors.js";
import type { Input } from "../../codec/input.js";
import { trailingBytes } from "../../codec/trailing.js";

/**
 * Ends in front of bytes that are not the format's own. Where they may be a stream with a damaged start, they are an error
 * unless somebody can still read them.
 */
export function endBeforeOtherBytes(
  format: CodecFormat,
  input: Input,
  options: WarningOptions,
  mayBeDamaged = true,
): "done" {
  if (input.exclusive && mayBeDamaged) throw corrupt(format, input.position, "other bytes follow the last stream");
  options.onWarning?.(trailingBytes(format, input.position));
  return "done";
}
