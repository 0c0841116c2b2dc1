// Where a message's body ends (RFC 9112, 6.3). What two parsers could read differently is refused.
import { corrupt } from "../../base/errors.js";
import { type HttpHeaders, isToken, listOf, trimBlanks } from "./headers.js";

export interface Framing {
  /** In bytes; `Infinity` runs to the close of the connection. */
  readonly length: number | "chunked";
  /** The transfer codings besides chunked, in the order in which they were applied. */
  readonly transferCodings: readonly string[];
}

export const NO_BODY: Framing = { length: 0, transferCodings: [] };

export interface Head {
  readonly version: "1.0" | "1.1";
  readonly headers: HttpHeaders;
  readonly offset: number;
}

function contentLengthOf({ headers, offset }: Head): number | undefined {
  const stated = headers.get("content-length")?.split(",").map(trimBlanks);
  if (!stated) return undefined;
  const lengths = stated.map((text) => (/^\d+$/.test(text) ? Number(text) : Number.NaN));
  if (!lengths.every(Number.isSafeInteger)) throw corrupt("http", offset, "Content-Length is not a valid number");
  if (new Set(lengths).size > 1) throw corrupt("http", offset, "there are Content-Length values that differ");
  return lengths[0];
}

export function framingOf(head: Head, isRequest: boolean): Framing {
  const { version, headers, offset } = head;
  if (!headers.has("transfer-encoding")) {
    return { length: contentLengthOf(head) ?? (isRequest ? 0 : Infinity), transferCodings: [] };
  }
  const codings = listOf(headers, "transfer-encoding");
  const isChunked = codings.at(-1) === "chunked";
  const transferCodings = isChunked ? codings.slice(0, -1) : codings;
  const fault =
    (headers.has("content-length") && "there are both Transfer-Encoding and Content-Length") ||
    (version === "1.0" && "an HTTP/1.0 message has Transfer-Encoding") ||
    (codings.length === 0 && "Transfer-Encoding is empty") ||
    (/,[ \t]*$/.test(headers.get("transfer-encoding") as string) && "the last transfer coding is empty") ||
    (!codings.every(isToken) && "a transfer coding is not a plain name") ||
    (isRequest && !isChunked && "a request's last transfer coding is not chunked") ||
    (transferCodings.includes("chunked") && "chunked is not the last transfer coding, or is applied twice");
  if (fault) throw corrupt("http", offset, fault);
  return { length: isChunked ? "chunked" : Infinity, transferCodings };
}
