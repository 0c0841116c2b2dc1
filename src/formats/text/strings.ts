// JavaScript strings to and from bytes, lone surrogates and all.
import { Flag, Form, INPUT, MAX_INPUT_SIZE, OUTPUT } from "../../abi/text.js";
import { asBytes, type Bytes, typeName } from "../../base/arguments.js";
import { nativeBuffer, readCharacters } from "../../base/bytes.js";
import { Collector } from "../../base/collector.js";
import { ArrayInput } from "../../codec/input.js";
import { type IntoOptions, intoOf, tooSmall } from "../../codec/into.js";
import { type ErrorModeOptions, errorFlags } from "./codec.js";
import { type Encoding, formOf } from "./encodings.js";
import { convert, textKernel } from "./kernel.js";
import { decodeByPlatform, encodeByPlatform, encodeIntoByPlatform } from "./platform.js";

/** Up to this length a loop is quicker than a call out of JavaScript. */
const SHORT_LENGTH = 96;

const isLead = (unit: number) => (unit & 0xfc00) === 0xd800;

interface Views {
  units: Uint16Array;
  /** Node's Buffer, where there is one, copies a string's units as they are. */
  buffer: Buffer | undefined;
  utf16: TextDecoder | undefined;
}

let views: Views | undefined;

function memoryViews(): Views {
  const { bytes } = textKernel.home;
  views ??= {
    units: new Uint16Array(bytes.buffer),
    buffer: nativeBuffer()?.from(bytes.buffer),
    utf16: nativeBuffer() ? undefined : new TextDecoder("utf-16le", { ignoreBOM: true }),
  };
  return views;
}

function stageUnits(text: string): void {
  const { units, buffer } = memoryViews();
  if (buffer && text.length > SHORT_LENGTH) buffer.write(text, INPUT, "utf16le");
  else for (let index = 0; index < text.length; index++) units[INPUT / 2 + index] = text.charCodeAt(index);
}

/** The first `count` units at OUTPUT. */
function readUnits(count: number): string {
  const { units, buffer, utf16 } = memoryViews();
  if (buffer) return buffer.toString("utf16le", OUTPUT, OUTPUT + 2 * count);
  const text = units.subarray(OUTPUT / 2, OUTPUT / 2 + count);
  // TextDecoder is quicker for long text, but marks a lone surrogate with U+FFFD.
  const decoded = count > SHORT_LENGTH ? utf16?.decode(text) : undefined;
  return decoded?.includes("\ufffd") === false ? decoded : readCharacters(text);
}

export function decodeString(bytes: Uint8Array, from: Form, flags = 0): string {
  const input = new ArrayInput(bytes, true);
  const conversion = { from, to: Form.Utf16Le, flags };
  let text = "";
  while (input.available > 0) text += readUnits(convert(textKernel.home, input, OUTPUT, conversion) / 2);
  return text;
}

/** Calls `visit` with each piece of the string's WTF-8, which is borrowed. */
function forEachEncoded(text: string, visit: (piece: Uint8Array) => void): void {
  const { bytes, exports } = textKernel.home;
  for (let start = 0; start < text.length; ) {
    let end = Math.min(start + MAX_INPUT_SIZE / 2, text.length);
    if (end < text.length && isLead(text.charCodeAt(end - 1))) end--;
    stageUnits(text.slice(start, end));
    const length = exports.transcode(2 * (end - start), OUTPUT, Form.Utf16Le, Form.Wtf8, Flag.Last);
    visit(bytes.subarray(OUTPUT, OUTPUT + length));
    start = end;
  }
}

function encodeInto(text: string, into: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  let length = 0;
  forEachEncoded(text, (piece) => {
    if (length + piece.length <= into.length) into.set(piece, length);
    length += piece.length;
  });
  if (length > into.length) throw tooSmall("text", into, length);
  return into.subarray(0, length);
}

/**
 * A string as WTF-8: UTF-8, but for lone surrogates, which take three bytes each where `TextEncoder` destroys them.
 * @throws CodecError `BUFFER_TOO_SMALL` if it does not fit `into`.
 */
export function encodeWtf8(text: string, options?: IntoOptions): Uint8Array<ArrayBuffer>;
/** This form lets it be given to `map`, which passes an index too. */
export function encodeWtf8(text: string): Uint8Array<ArrayBuffer>;
export function encodeWtf8(text: string, options?: IntoOptions): Uint8Array<ArrayBuffer> {
  if (typeof text !== "string") throw new TypeError(`text must be a string, not ${typeName(text)}`);
  const into = options && intoOf(options);
  if (into) return encodeIntoByPlatform(text, into) ?? encodeInto(text, into);
  const encoded = encodeByPlatform(text);
  if (encoded) return encoded;
  const output = new Collector();
  forEachEncoded(text, (piece) => output.append(piece));
  return output.finish();
}

/**
 * The string that WTF-8, or UTF-8, stands for. A byte-order mark is kept.
 * @throws CodecError for invalid input, unless `errors` is `"replace"`.
 */
export function decodeWtf8(bytes: Bytes, options?: ErrorModeOptions): string {
  const input = asBytes(bytes, "bytes");
  const flags = options ? errorFlags(options) : 0;
  return decodeByPlatform(input) ?? decodeString(input, Form.Wtf8, flags);
}

/**
 * The code points, one at a time. A lone surrogate is given as it is.
 * @throws CodecError on reaching invalid input.
 */
export function codePoints(bytes: Bytes, encoding: Encoding = "wtf-8"): IterableIterator<number> {
  return codePointsOf(asBytes(bytes, "bytes"), formOf(encoding, "encoding"));
}

function* codePointsOf(bytes: Uint8Array, from: Form): Generator<number> {
  const input = new ArrayInput(bytes, true);
  const conversion = { from, to: Form.Wtf8, flags: 0 };
  while (input.available > 0) {
    // Going by way of WTF-8 keeps a pair in one piece.
    const { home } = textKernel;
    const piece = home.bytes.slice(OUTPUT, OUTPUT + convert(home, input, OUTPUT, conversion));
    for (const character of decodeString(piece, Form.Wtf8)) yield character.codePointAt(0) as number;
  }
}
