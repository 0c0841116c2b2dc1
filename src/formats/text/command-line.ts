import { Form } from "../../abi/text.js";
import { asBytes, type Bytes } from "../../base/arguments.js";
import { decodeString } from "./strings.js";

const isBlank = (character: string) => character === " " || character === "\t";

function textBeforeNul(line: string | Bytes): string {
  if (typeof line === "string") return line.split("\0", 1)[0];
  const bytes = asBytes(line, "line");
  let end = 0;
  while (end < bytes.length && (bytes[end] !== 0 || bytes[end + 1] !== 0)) end += 2;
  return decodeString(bytes.subarray(0, end), Form.Utf16Le);
}

/**
 * Splits a command line, a string or UTF-16LE bytes, into arguments as Microsoft's C runtime has since 2008. NUL ends
 * the line, and lone surrogates survive.
 *
 * @example
 * splitWindowsCommandLine('"C:\\my app.exe" a\\"b "c d"'); // ['C:\\my app.exe', 'a"b', 'c d']
 */
export function splitWindowsCommandLine(line: string | Bytes): string[] {
  const text = textBeforeNul(line);
  const parsed: string[] = [];
  for (let at = 0; at < text.length; ) {
    // The program's name cannot hold a quote, so there backslashes are plain and quotes only switch quoting.
    const hasEscapes = parsed.length > 0;
    let argument = "";
    let isQuoted = false;
    while (at < text.length && (isQuoted || !isBlank(text[at]))) {
      const start = at;
      while (hasEscapes && text[at] === "\\") at++;
      const backslashes = at - start;
      if (text[at] !== '"') {
        argument += backslashes > 0 ? text.slice(start, at) : text[at++];
        continue;
      }
      argument += "\\".repeat(backslashes >> 1);
      if (backslashes % 2 === 1) argument += '"';
      else if (hasEscapes && isQuoted && text[at + 1] === '"') argument += text[at++];
      else isQuoted = !isQuoted;
      at++;
    }
    parsed.push(argument);
    while (isBlank(text[at])) at++;
  }
  return parsed;
}
