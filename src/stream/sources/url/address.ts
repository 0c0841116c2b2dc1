// What a URL says by itself. Its user, password and query may be secrets, and so are never shown.
import { typeName } from "../../../base/arguments.js";

/** The URL of the page or Worker. Only where there is one do CORS, an HTTP cache and opaque redirects come in. */
export const pageUrl = (): string | undefined => globalThis.location?.href;

export const isHttp = ({ protocol }: URL): boolean => protocol === "http:" || protocol === "https:";

/** Unlike the error of `new URL`, `undefined` does not carry the text. */
export function tryParseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

export function checkUrl(value: unknown): URL {
  const text = typeof value === "string" ? value : (value as URL | undefined)?.href;
  if (typeof text !== "string") throw new TypeError(`url must be a string or a URL, not ${typeName(value)}`);
  const url = tryParseUrl(text, pageUrl());
  if (url && isHttp(url)) return url;
  throw new TypeError("url must be a valid http or https URL");
}

export const shownUrl = ({ origin, pathname }: URL): string => origin + pathname;

/** A character for each byte that `text` stands for. */
export const percentDecode = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));

/** A header field comes as a character for each byte, and `URL` would encode those beyond ASCII as UTF-8 once more. */
export const percentEncode = (field: string): string =>
  field.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

/** Takes the user and password, which `fetch` refuses, out of `url`. Gives them as Basic credentials (RFC 7617). */
export function takeCredentials(url: URL): string | undefined {
  const { username, password } = url;
  url.username = url.password = "";
  return username || password ? `Basic ${btoa(percentDecode(`${username}:${password}`))}` : undefined;
}

const ZIP_ENDING =
  /[./](zip(x|ball)?|[jwea]ar|whl|egg|conda|apk|aab|ipa|nupkg|vsix|xpi|epub|cbz|kmz|npz|(doc|xls|ppt)[xm]|od[tspg])(&|$)/i;

/** Whether its name, in the path or in the query, is that of a zip. It only chooses the first request. */
export const isNamedLikeZip = ({ pathname, search }: URL): boolean =>
  ZIP_ENDING.test(pathname) || ZIP_ENDING.test(search);
