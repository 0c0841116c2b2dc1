// The header fields of RFC 9110 that say which bytes of which file a response holds. CORS may hide any of them but
// Content-Length and Last-Modified.

export interface ContentRange {
  readonly start: number;
  readonly end: number;
  /** Of the whole file, unless the server does not know it. */
  readonly size: number | undefined;
}

/** Section 14.4. It is `undefined` if the field is missing or invalid. */
export function contentRangeOf({ headers }: Response): ContentRange | undefined {
  const match = /^bytes (\d{1,15})-(\d{1,15})\/(\d{1,15}|\*)$/i.exec(headers.get("content-range") ?? "");
  if (!match) return undefined;
  const start = Number(match[1]);
  const end = Number(match[2]) + 1;
  const size = match[3] === "*" ? undefined : Number(match[3]);
  return start < end && end <= (size ?? end) ? { start, end, size } : undefined;
}

/** Some servers send a part with the status 200. */
export function isPartial(response: Response): boolean {
  const range = contentRangeOf(response);
  return response.status === 206 || (range !== undefined && range.end - range.start !== range.size);
}

/** Section 8.4. Lengths and ranges then count the coded bytes, while `fetch` gives the decoded ones. */
export function isEncoded({ headers }: Response): boolean {
  return !/^(identity)?$/i.test(headers.get("content-encoding") ?? "");
}

/** Section 8.6. */
export function contentLengthOf(response: Response): number | undefined {
  const field = response.headers.get("content-length") ?? "";
  return /^\d{1,15}$/.test(field) && !isEncoded(response) ? Number(field) : undefined;
}

/** Section 8.8: what tells one version of a file from another. */
export interface Validators {
  readonly tag: string | null;
  readonly date: string | null;
}

export function validatorsOf({ headers }: Response): Validators {
  return { tag: headers.get("etag"), date: headers.get("last-modified") };
}

const isWeak = (tag: string) => tag.startsWith("W/");
const opaquePart = (tag: string) => (isWeak(tag) ? tag.slice("W/".length) : tag);

/**
 * What vouches for every byte, and so may be sent as If-Range (section 13.1.5): a strong tag, or where there is no tag,
 * a date from before the second in which the response was made (section 8.8.2.2).
 */
export function strongValidatorOf(response: Response): string | null {
  const { tag, date } = validatorsOf(response);
  if (tag) return isWeak(tag) ? null : tag;
  return date && Date.parse(date) >= Date.parse(response.headers.get("date") ?? "") ? null : date;
}

/** Whether they are of one version; `undefined` if they have no field in common. */
export function isSameVersion(first: Validators, later: Validators): boolean | undefined {
  const sameDate = first.date && later.date ? first.date === later.date : undefined;
  if (!first.tag || !later.tag) return sameDate;
  if (opaquePart(first.tag) !== opaquePart(later.tag)) return false;
  // A strong tag settles it, since mirrors give the same bytes different dates.
  return !isWeak(first.tag) || sameDate !== false;
}
