import { asBytes, type Bytes, isBytes } from "../base/arguments.js";
import { CodecError, type CodecFormat } from "../base/errors.js";

/** The option of every one-shot function that gives bytes. */
export interface IntoOptions {
  /** Where to write. The result is then a view of the part that was filled. Too small is `BUFFER_TOO_SMALL`. */
  into?: Bytes;
}

/** Reads the option, which must not overlap `input`. Other libraries' ways to say it would leave the array empty. */
export function intoOf(options: IntoOptions, input?: Uint8Array): Uint8Array<ArrayBuffer> | undefined {
  if ((options as { out?: unknown }).out || ((options as ArrayBuffer).byteLength !== undefined && isBytes(options))) {
    throw new TypeError("to write into an array of yours, pass { into }");
  }
  if (options.into === undefined) return undefined;
  const into = asBytes(options.into, "into") as Uint8Array<ArrayBuffer>;
  const gap = into.buffer === input?.buffer ? into.byteOffset - input.byteOffset : Infinity;
  if (gap < (input?.length ?? 0) && -gap < into.length) throw new RangeError("into must not overlap the input");
  return into;
}

export function tooSmall(format: CodecFormat, into: Uint8Array, required: number): CodecError {
  const message = `the output needs at least ${required} bytes, but into has ${into.length}`;
  return new CodecError("BUFFER_TOO_SMALL", message, { format, option: "into", required });
}

/** For a function that has made its whole output elsewhere. */
export function copyInto(
  into: Uint8Array<ArrayBuffer> | undefined,
  output: Uint8Array<ArrayBuffer>,
  format: CodecFormat,
): Uint8Array<ArrayBuffer> {
  if (!into) return output;
  if (output.length > into.length) throw tooSmall(format, into, output.length);
  into.set(output);
  return into.subarray(0, output.length);
}
