// Extended header records (POSIX pax, "pax Extended Header"): "LENGTH KEYWORD=VALUE\n", the length counting all of it.
import { PaxKey, Result } from "../../src/abi/tar";
import { readDecimal, readDigits, skipDigits } from "./numbers";
import { report } from "./results";

const SPACE: u8 = 0x20;
const EQUALS: u8 = 0x3d;
const NEWLINE: u8 = 0x0a;

/** In the order of `PaxKey`. */
const KEYWORDS: StaticArray<string> = [
  "path",
  "linkpath",
  "uname",
  "gname",
  "hdrcharset",
  "GNU.sparse.name",
  "GNU.sparse.map",
  "size",
  "mtime",
  "uid",
  "gid",
  "SCHILY.devmajor",
  "SCHILY.devminor",
  "GNU.volume.offset",
  "GNU.sparse.major",
  "GNU.sparse.size",
  "GNU.sparse.realsize",
  "GNU.sparse.offset",
  "GNU.sparse.numbytes",
];

function spells(keyword: string, start: usize, length: i32): bool {
  if (keyword.length !== length) return false;
  for (let index = 0; index < length; index++) if (keyword.charCodeAt(index) !== load<u8>(start + index)) return false;
  return true;
}

/** Reads the record at `start`. */
export function readPaxRecord(start: usize, end: usize): PaxKey {
  const space = skipDigits(start, end);
  const length = readDigits(start, space);
  if (length > f64(end - start)) return PaxKey.Malformed;
  const keyStart = space + 1;
  const valueEnd = start + usize(length) - 1;
  if (keyStart >= valueEnd || load<u8>(space) !== SPACE || load<u8>(valueEnd) !== NEWLINE) return PaxKey.Malformed;

  let keyEnd = keyStart;
  while (keyEnd < valueEnd && load<u8>(keyEnd) !== EQUALS && load<u8>(keyEnd) !== 0) keyEnd++;
  if (keyEnd === keyStart || load<u8>(keyEnd) !== EQUALS) return PaxKey.Malformed;

  let key = PaxKey.Path;
  while (key < PaxKey.Other && !spells(unchecked(KEYWORDS[key]), keyStart, keyEnd - keyStart)) key++;
  report(Result.KeyStart, keyStart);
  report(Result.ValueStart, keyEnd + 1);
  report(Result.ValueEnd, valueEnd);
  if (key >= PaxKey.Size && key < PaxKey.Other) report(Result.Number, readDecimal(keyEnd + 1, valueEnd));
  return key;
}
