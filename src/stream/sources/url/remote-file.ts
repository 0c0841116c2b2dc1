// Which requests are made for a file, and which responses are believed (RFC 9110, sections 13 and 14).
import { onAbort } from "../../../base/signal.js";
import { pageUrl } from "./address.js";
import { Download } from "./download.js";
import { badStatus, DownloadError, fileChanged, isTransient } from "./errors.js";
import {
  contentLengthOf,
  contentRangeOf,
  isEncoded,
  isPartial,
  isSameVersion,
  strongValidatorOf,
  type Validators,
  validatorsOf,
} from "./fields.js";
import type { Fields, Requester } from "./requester.js";

/** By the Fetch standard, `fetch` adds this by itself to a request with a Range. Bun's does not. */
const PLAIN: Fields = { "accept-encoding": "identity" };

const rangeOf = (start: number, end: number): Fields => ({
  range: `bytes=${start}-${end === Infinity ? "" : end - 1}`,
  ...("Bun" in globalThis && PLAIN),
});

type Accept = (response: Response, download: Download) => Download | undefined;

/** One version of the file at a URL. */
export class RemoteFile {
  /** Unless the server does not say. */
  size: number | undefined;
  /** Whether the server gives parts of it. */
  takesRanges = false;
  contentType = "";
  /** A download that no cursor is using, and that the next one may read on from. */
  #spare: Download | undefined;
  readonly #requester: Requester;
  readonly #closing = new AbortController();
  #validators: Validators = { tag: null, date: null };
  #hasStrongValidator = false;
  #conditions: Fields = {};

  constructor(requester: Requester) {
    this.#requester = requester;
  }

  get name(): string {
    return this.#requester.name;
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** A plain download may be made anew for each request, so it starts again only if it is sure to be the same. */
  get canResume(): boolean {
    return this.takesRanges || this.#hasStrongValidator;
  }

  /** Makes the first request, for the bytes before `end`. Its download becomes the spare one. */
  async open(end: number): Promise<void> {
    const accept: Accept = (response, download) => this.#acceptFirst(response, download);
    // A "whole file" that is just as long as the range may be only the range.
    const acceptRanged: Accept = (response, download) =>
      response.ok && !isPartial(response) && contentLengthOf(response) === end ? undefined : accept(response, download);
    const ranged = await this.#request(rangeOf(0, end), acceptRanged).catch((error) => {
      // A browser does not say why a request failed, and its Range may be the reason.
      if (!pageUrl() || !isTransient(error) || error.status) throw error;
    });
    this.#spare = ranged ?? (await this.#requestAll(accept));
  }

  /** A new download that holds the byte at `start`, and if the server is willing those up to `end`. */
  async download(start: number, end: number, signal: AbortSignal): Promise<Download> {
    const accept: Accept = (response, download) => this.#acceptLater(response, download, start);
    const fields = { ...rangeOf(start, Math.min(end, this.size ?? Infinity)), ...this.#conditions };
    return (this.takesRanges && (await this.#request(fields, accept, signal))) || this.#requestAll(accept, signal);
  }

  takeSpare(): Download | undefined {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare;
  }

  keepSpare(download: Download): void {
    this.#spare?.cancel();
    this.#spare = download;
  }

  /** Ends every request. */
  close(): void {
    this.#spare = undefined;
    this.#closing.abort(new TypeError("the Reader is closed"));
  }

  /** `accept` gives nothing for a response that calls for a plain download instead. `signal` counts until then. */
  async #request(fields: Fields, accept: Accept, signal = this.closed): Promise<Download | undefined> {
    const download = new Download(this.#requester, this.closed);
    const stopListening = onAbort(signal, (reason) => download.cancel(reason));
    let accepted: Download | undefined;
    try {
      accepted = accept(await download.send(fields), download);
      return accepted;
    } finally {
      stopListening();
      if (!accepted) download.cancel();
    }
  }

  #requestAll(accept: Accept, signal?: AbortSignal): Promise<Download> {
    const acceptAll: Accept = (response, download) => {
      if (response.status !== 200) throw badStatus(this.name, response);
      if (isPartial(response)) throw new DownloadError("BAD_RESPONSE", this.name, "the server sent only a part");
      return accept(response, download);
    };
    return this.#request(PLAIN, acceptAll, signal) as Promise<Download>;
  }

  #acceptFirst(response: Response, download: Download): Download | undefined {
    const { status, headers } = response;
    // No range of an empty file can be satisfied.
    if (status === 416) return undefined;
    if (status !== 200 && status !== 206) throw badStatus(this.name, response);
    // From another origin, If-Range needs a permission that few servers give, and a Content-Encoding is hidden.
    const isForeign = response.type === "cors";
    this.#validators = validatorsOf(response);
    const strong = strongValidatorOf(response);
    this.#hasStrongValidator = Boolean(strong);
    this.#conditions = strong && !isForeign ? { "if-range": strong } : {};
    this.contentType = headers.get("content-type") ?? "";
    if (!isPartial(response)) {
      this.size = isForeign ? undefined : contentLengthOf(response);
      this.takesRanges = this.size !== undefined && headers.get("accept-ranges") === "bytes";
      return this.takesRanges ? download.holdsRange(0, this.size as number) : download.holdsAll(this.size);
    }
    const range = contentRangeOf(response);
    if (range?.start !== 0 || range.size === undefined || isEncoded(response)) return undefined;
    if ((contentLengthOf(response) ?? range.end) !== range.end) return undefined;
    this.size = range.size;
    this.takesRanges = true;
    return download.holdsRange(0, range.end);
  }

  #acceptLater(response: Response, download: Download, start: number): Download | undefined {
    const { status } = response;
    if (status === 416) throw fileChanged(this.name, "it is shorter");
    if (status !== 200 && status !== 206) throw badStatus(this.name, response);
    const isSame = isSameVersion(this.#validators, validatorsOf(response));
    if (isSame === false) throw fileChanged(this.name, "it has another ETag or date");
    if (!isPartial(response)) {
      const size = contentLengthOf(response);
      this.#checkSize(size);
      // A 200 is also how a server says that If-Range failed, or asks to log in. So it must show that it is the file.
      const { tag, date } = this.#validators;
      if (tag || date ? isSame : size !== undefined) return download.holdsAll(this.size);
      throw fileChanged(this.name, "no ETag, date or size shows that it is the same");
    }
    if (isEncoded(response)) return undefined;
    const range = contentRangeOf(response);
    this.#checkSize(range?.size);
    const holdsStart = range && range.start <= start && start < range.end && range.end <= (this.size as number);
    if (holdsStart && (contentLengthOf(response) ?? range.end - range.start) === range.end - range.start) {
      return download.holdsRange(range.start, range.end);
    }
    const fault = `asked for the bytes from ${start}, the server answered with a wrong Content-Range`;
    throw new DownloadError("BAD_RESPONSE", this.name, `${fault} (${response.headers.get("content-range") ?? "none"})`);
  }

  #checkSize(size: number | undefined): void {
    if (size === undefined || this.size === undefined || size === this.size) return;
    throw fileChanged(this.name, `it had ${this.size} bytes, and now has ${size}`);
  }
}
