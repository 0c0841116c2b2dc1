// Header and trailer fields (RFC 9110, 5; RFC 9112, 5).
import { corrupt } from "../../base/errors.js";

export const TOKEN = "[-!#$%&'*+.^_`|~0-9A-Za-z]+";
const IS_TOKEN = /* @__PURE__ */ new RegExp(`^${TOKEN}$`);
const IS_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

export const isToken = (text: string): boolean => typeof text === "string" && IS_TOKEN.test(text);
export const isFieldValue = (text: string): boolean => typeof text === "string" && IS_VALUE.test(text);

/** The fields of a head or of trailers, in their order and with their repeats. A value has a character for each byte. */
export class HttpHeaders implements Iterable<[name: string, value: string]> {
  readonly #fields: readonly [string, string][];

  /** @internal */
  constructor(fields: readonly [string, string][] = []) {
    this.#fields = fields;
  }

  /** The values of a name, in any letter case, joined with ", " as in the web's `Headers`; or `null`. */
  get(name: string): string | null {
    const values = this.getAll(name);
    return values.length > 0 ? values.join(", ") : null;
  }

  /** Each value of a name, in any letter case. `Set-Cookie` must be read this way. */
  getAll(name: string): string[] {
    const wanted = name.toLowerCase();
    const values: string[] = [];
    for (const [key, value] of this.#fields)
      if (key.length === wanted.length && key.toLowerCase() === wanted) values.push(value);
    return values;
  }

  has(name: string): boolean {
    return this.getAll(name).length > 0;
  }

  /** The fields as they were sent. */
  *[Symbol.iterator](): IterableIterator<[name: string, value: string]> {
    for (const [name, value] of this.#fields) yield [name, value];
  }
}

/** Drops spaces and tabs only: `trim` would take byte 0xa0 too. */
export function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (text[start] === " " || text[start] === "\t") start++;
  while (end > start && (text[end - 1] === " " || text[end - 1] === "\t")) end--;
  return text.slice(start, end);
}

/** The elements of a field that is a list of words, in lower case (RFC 9110, 5.6.1). */
export function listOf(headers: HttpHeaders, name: string): string[] {
  return (headers.get(name)?.toLowerCase().split(",") ?? []).map(trimBlanks).filter((element) => element !== "");
}

function faultOfName(line: string, name: string): string {
  if (trimBlanks(line[0]) === "") return "a field's line begins with white space, an obsolete way of folding";
  if (!line.includes(":")) return "a field's line has no colon";
  return isToken(trimBlanks(name))
    ? "a field's name has white space before its colon"
    : "a field's name is not a token";
}

/** Parses field lines, whose places in the input `offsetOf` gives by their index. */
export function parseFields(lines: readonly string[], offsetOf: (index: number) => number): HttpHeaders {
  const fields: [string, string][] = [];
  for (const line of lines) {
    const name = line.slice(0, Math.max(line.indexOf(":"), 0));
    if (!isToken(name)) throw corrupt("http", offsetOf(fields.length), faultOfName(line, name));
    const value = trimBlanks(line.slice(name.length + 1));
    if (!isFieldValue(value))
      throw corrupt("http", offsetOf(fields.length), `the value of ${name} has a control character`);
    fields.push([name, value]);
  }
  return new HttpHeaders(fields);
}
