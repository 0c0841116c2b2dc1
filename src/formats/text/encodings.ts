import { Form } from "../../abi/text.js";
import { CodecError, type WarningOptions } from "../../base/errors.js";
import { type Input, peekView } from "../../codec/input.js";

/** A text encoding. Any letter case will do, with or without the hyphen. */
export type Encoding = "utf-8" | "wtf-8" | "utf-16le" | "utf-16be" | (string & {});

// Both are in the order of `Form`.
const NAMES = ["utf8", "wtf8", "utf16le", "utf16be"];
export const BYTE_ORDER_MARKS = [
  [0xef, 0xbb, 0xbf],
  [0xef, 0xbb, 0xbf],
  [0xff, 0xfe],
  [0xfe, 0xff],
];
const UTF32_MARKS = [
  [0xff, 0xfe, 0, 0],
  [0, 0, 0xfe, 0xff],
];

export function formOf(encoding: Encoding, name: string): Form {
  const form = NAMES.indexOf(String(encoding).toLowerCase().replace(/[-_]/g, ""));
  if (form < 0) throw new RangeError(`${name} must be utf-8, wtf-8, utf-16le or utf-16be, not ${encoding}`);
  return form;
}

/** Whether the input begins with `mark`; `undefined` if only more of it can tell. */
export function startsWithMark(input: Input, mark: readonly number[]): boolean | undefined {
  const head = peekView(input, mark.length);
  if (head.some((byte, index) => byte !== mark[index])) return false;
  return head.length === mark.length || (input.last ? false : undefined);
}

/** The high byte of a Latin, Greek, Cyrillic, Hebrew or Arabic letter. In UTF-8 text these controls do not occur. */
const mayBeHighByte = (byte: number) => byte < 0x09;

/** The encoding that the input's first four bytes show; `undefined` if more are needed. */
export function detectForm(input: Input, isStrict: boolean, { onWarning }: WarningOptions): Form | undefined {
  const details = { format: "text", offset: input.position } as const;
  const head = peekView(input, 4);
  const isPlain = head.length >= 2 && head[0] < 0xef && !mayBeHighByte(head[0]) && !mayBeHighByte(head[1]);
  if (head.length < 4 && !isPlain && !input.last) return undefined;
  if (UTF32_MARKS.some((mark) => startsWithMark(input, mark))) {
    throw new CodecError("UNSUPPORTED", "the byte-order mark is that of UTF-32, which is not read", details);
  }
  const marked = BYTE_ORDER_MARKS.findIndex((mark) => startsWithMark(input, mark));
  if (marked >= 0) return marked;

  const shape = Array.from(head, (byte) => (mayBeHighByte(byte) ? "h" : "l")).join("");
  const likely = /^(lh)+$/.test(shape) ? "utf-16le" : /^(hl)+$/.test(shape) ? "utf-16be" : undefined;
  if (!likely) return Form.Utf8;
  const message = `the text looks like UTF-16 without a byte-order mark; name its encoding, probably ${likely}`;
  if (isStrict) throw new CodecError("UNKNOWN_FORMAT", message, details);
  onWarning?.({ code: "LOOKS_LIKE_UTF16", ...details, message });
  return Form.Utf8;
}
