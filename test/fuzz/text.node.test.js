import { Wtf8Decoder, Wtf8Encoder } from "@cto.af/wtf8";
import { TranscodeDecoder } from "millrace/text";
import { INPUT } from "../../src/abi/text.ts";
import { textKernel } from "../../src/formats/text/kernel.ts";
import { hex, joinAll } from "../support/bytes.js";
import { randomText } from "../support/random.js";
import { mutateBytes, pick, TEXT_TOKENS } from "./mutate.js";
import { around, fuzz, pushing } from "./run.js";

const FORMS = ["utf-8", "wtf-8", "utf-16le", "utf-16be"];

function encode(text, form) {
  if (form === "wtf-8") return new Wtf8Encoder().encode(text);
  const bytes = Buffer.from(text, form === "utf-8" ? "utf8" : "utf16le");
  return form === "utf-16be" ? bytes.swap16() : bytes;
}

/** With `keepsSurrogates`, for which TextDecoder is of no use, it knows only valid input. */
function decode(input, from, fatal, keepsSurrogates) {
  if (from === "wtf-8") {
    const text = new Wtf8Decoder("wtf-8", { fatal: true, ignoreBOM: true }).decode(input);
    // That decoder takes a pair written as two sequences.
    if (!Buffer.from(encode(text, from)).equals(input)) throw new Error("not canonical");
    return text;
  }
  if (!keepsSurrogates || !from.startsWith("utf-16"))
    return new TextDecoder(from, { fatal, ignoreBOM: true }).decode(input);
  const swapped = Buffer.from(input).swap16();
  return (from === "utf-16be" ? swapped : Buffer.from(input)).toString("utf16le");
}

/** Characters by their bytes, as iconv gives them. */
const CODE_PAGES = {
  gb18030: { 41: "A", d6d0: "中", 8140: "丂", 81308130: "\x80", "9439fc36": "😀" },
  "windows-1251": { 41: "A", c6: "Ж", 88: "€" },
  shift_jis: { 41: "A", "93fa": "日", "955c": "表", b1: "ｱ" },
  "euc-jp": { 41: "A", c6fc: "日", "8eb1": "ｱ", "8fb0a1": "丂" },
  "euc-kr": { 41: "A", b0a1: "가", "8c63": "똠" },
  big5: { 41: "A", a440: "一", a55c: "功" },
  "iso-2022-jp": { 41: "A", "1b2442467c1b284242": "日B", "1b284a5c1b284242": "¥B" },
};
/** For these, Node's TextDecoder keeps to the standard even in what it refuses. */
const STANDARD_IN_NODE = ["gb18030", "windows-1251"];

function codePageCase(random) {
  const [from, characters] = pick(random, Object.entries(CODE_PAGES));
  const chosen = Array.from({ length: random(20) }, () => pick(random, Object.entries(characters)));
  const valid = joinAll(chosen.map(([digits]) => hex(digits)));
  if (!random(4)) return { from, input: valid, textOf: () => chosen.map(([, text]) => text).join("") };
  const input = mutateBytes(random, valid);
  return { from, input, textOf: STANDARD_IN_NODE.includes(from) ? (fatal) => decode(input, from, fatal) : undefined };
}

function unicodeCase(random, to) {
  const from = pick(random, FORMS);
  const input = mutateBytes(random, encode(randomText(random(80), random(1e9)), from), TEXT_TOKENS);
  return { from, input, textOf: (fatal) => decode(input, from, fatal, to !== "utf-8") };
}

fuzz("text", {
  kernel: textKernel,
  inputs: around(INPUT, 0, 2048),
  next(random) {
    const to = pick(random, FORMS);
    const errors = pick(random, ["throw", "replace"]);
    const { from, input, textOf } = random(3) ? unicodeCase(random, to) : codePageCase(random);
    const reference = () => {
      const text = textOf(errors === "throw");
      if (errors === "throw" && to === "utf-8" && !text.isWellFormed()) throw new Error("a lone surrogate");
      return encode(text, to);
    };
    return { input, decode: pushing(() => new TranscodeDecoder({ from, to, errors })), reference: textOf && reference };
  },
});
