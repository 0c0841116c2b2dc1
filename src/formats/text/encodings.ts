import { Form } from "../../abi/text.js";
import { encodingOf } from "../../base/code-pages.js";
import { CodecError, type WarningOptions } from "../../base/errors.js";
import { type Input, peekView } from "../../codec/input.js";

/** A text encoding. Any letter case will do, with or without the hyphen. */
export type Encoding = "utf-8" | "wtf-8" | "utf-16le" | "utf-16be" | "utf-16" | (string & {});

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

/** gb18030 is the one code page that can say U+FEFF. */
const GB18030_MARK = [0x84, 0x31, 0x95, 0x33];

/** What text is read as: a form, a code page by its standard name, or whatever its first bytes show. */
export type Origin = Form | "auto" | "utf-16" | (string & {});

const plainName = (encoding: Encoding) => String(encoding).toLowerCase().replace(/[-_]/g, "");

/** Whether it names UTF-16 and leaves the byte order to a mark. */
export const isUnorderedUtf16 = (encoding: Encoding) => plainName(encoding) === "utf16";

export function originOf(label: Encoding, name: string): Origin {
  const plain = plainName(label);
  if (plain === "auto") return plain;
  if (NAMES.includes(plain)) return formOf(label, name);
  const encoding = encodingOf(isUnorderedUtf16(label) ? "utf-16" : label, name);
  // The other labels of UTF-16LE, such as "ucs-2", do not state an order either.
  if (encoding === "utf-16le") return "utf-16";
  return encoding.startsWith("utf-") ? formOf(encoding, name) : encoding;
}

export function targetOf(encoding: Encoding, name: string): Form {
  return isUnorderedUtf16(encoding) ? Form.Utf16Le : formOf(encoding, name);
}

/** The byte-order mark that text may begin with, if its encoding has one. */
export function markOf(from: Origin): readonly number[] | undefined {
  return typeof from === "number" ? BYTE_ORDER_MARKS[from] : from === "gb18030" ? GB18030_MARK : undefined;
}

export function formOf(encoding: Encoding, name: string): Form {
  const form = NAMES.indexOf(plainName(encoding));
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

/** The kind of UTF-16 that the first four bytes look like, if any. */
function likelyUtf16(head: Uint8Array): string | undefined {
  const shape = Array.from(head, (byte) => (mayBeHighByte(byte) ? "h" : "l")).join("");
  return /^(lh)+$/.test(shape) ? "utf-16le" : /^(hl)+$/.test(shape) ? "utf-16be" : undefined;
}

function detectForm(input: Input, isStrict: boolean, { onWarning }: WarningOptions): Form | undefined {
  const details = { format: "text", offset: input.position } as const;
  const head = peekView(input, 4);
  const isPlain = head.length >= 2 && head[0] < 0xef && !mayBeHighByte(head[0]) && !mayBeHighByte(head[1]);
  if (head.length < 4 && !isPlain && !input.last) return undefined;
  if (UTF32_MARKS.some((mark) => startsWithMark(input, mark))) {
    throw new CodecError("UNSUPPORTED", "the byte-order mark is that of UTF-32, which is not read", details);
  }
  const marked = BYTE_ORDER_MARKS.findIndex((mark) => startsWithMark(input, mark));
  if (marked >= 0) return marked;

  const likely = likelyUtf16(head);
  if (!likely) return Form.Utf8;
  const message = `the text looks like UTF-16 without a byte-order mark; name its encoding, probably ${likely}`;
  if (isStrict) throw new CodecError("UNKNOWN_FORMAT", message, details);
  onWarning?.({ code: "LOOKS_LIKE_UTF16", ...details, message });
  return Form.Utf8;
}

function warnOfOtherEncoding(input: Input, message: string, { onWarning }: WarningOptions): void {
  onWarning?.({ code: "OTHER_ENCODING", format: "text", offset: input.position, message });
}

/** Without a mark it is little-endian, as for `TextDecoder`. */
function detectByteOrder(input: Input, options: WarningOptions): Form | undefined {
  const head = peekView(input, 4);
  if (head.length < (mayBeHighByte(head[0]) ? 4 : 2) && !input.last) return undefined;
  if (startsWithMark(input, BYTE_ORDER_MARKS[Form.Utf16Be])) return Form.Utf16Be;
  if (likelyUtf16(head) === "utf-16be") {
    warnOfOtherEncoding(
      input,
      "the text has no byte-order mark, so it is read as utf-16le, but looks like utf-16be",
      options,
    );
  }
  return Form.Utf16Le;
}

/** A mark is also valid text in most code pages, so it only gets a warning. */
function confirmCodePage(input: Input, codePage: string, options: WarningOptions): string | undefined {
  const marks = BYTE_ORDER_MARKS.map((mark) => startsWithMark(input, mark));
  if (marks.includes(undefined)) return undefined;
  if (marks.includes(true)) {
    const marked = marks[Form.Utf8] ? "utf-8" : "utf-16";
    warnOfOtherEncoding(input, `the text is read as ${codePage}, but has the byte-order mark of ${marked}`, options);
  }
  return codePage;
}

/** The form or code page to read, in the light of the input's first four bytes; `undefined` if more are needed. */
export function settleOrigin(
  origin: Origin,
  input: Input,
  isStrict: boolean,
  options: WarningOptions,
): Origin | undefined {
  if (typeof origin === "number") return origin;
  if (origin === "auto") return detectForm(input, isStrict, options);
  return origin === "utf-16" ? detectByteOrder(input, options) : confirmCodePage(input, origin, options);
}
