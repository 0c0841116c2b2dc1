// Questions about text that make no output.
import { Flag, Form, OUTPUT } from "../../abi/text.js";
import { asBytes, type Bytes } from "../../base/arguments.js";
import { CodecError } from "../../base/errors.js";
import { ArrayInput, type Input } from "../../codec/input.js";
import { TranscodeCodec, type TranscodeOptions } from "./codec.js";
import { type Encoding, formOf } from "./encodings.js";
import { type Conversion, convert, textKernel } from "./kernel.js";

const inputOf = (bytes: Bytes) => new ArrayInput(asBytes(bytes, "bytes"), true);

function measure(input: Input, conversion: Conversion): number {
  const measuring = { ...conversion, flags: conversion.flags | Flag.Measure };
  let length = 0;
  while (input.available > 0) length += convert(textKernel.home, input, OUTPUT, measuring);
  return length;
}

/**
 * The exact length of what `transcode` gives for the same arguments.
 * @throws CodecError for invalid input, as `transcode` does.
 */
export function transcodedLength(bytes: Bytes, options: TranscodeOptions = {}): number {
  const input = inputOf(bytes);
  const codec = new TranscodeCodec(options);
  const mark = codec.step(input);
  return mark.length + measure(input, codec.conversion as Conversion);
}

/** Whether `bytes` are valid in the encoding. As for `String.prototype.isWellFormed`, UTF-16 must have no lone surrogate. */
export function isWellFormed(bytes: Bytes, encoding: Encoding = "utf-8"): boolean {
  const from = formOf(encoding, "encoding");
  try {
    measure(inputOf(bytes), { from, to: from === Form.Wtf8 ? Form.Wtf8 : Form.Utf8, flags: 0 });
    return true;
  } catch (error) {
    if (error instanceof CodecError && error.code !== "WASM_UNAVAILABLE") return false;
    throw error;
  }
}

/**
 * The number of code points. A surrogate pair is one, and so is a lone surrogate.
 * @throws CodecError for invalid input.
 */
export function countCodePoints(bytes: Bytes, encoding: Encoding = "wtf-8"): number {
  return measure(inputOf(bytes), { from: formOf(encoding, "encoding"), to: Form.CodePoints, flags: 0 });
}
