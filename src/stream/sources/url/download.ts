import { KIB, NO_BYTES } from "../../../base/bytes.js";
import { onAbort, throwIfAborted } from "../../../base/signal.js";
import type { ChunkSource } from "../chunk-source.js";
import { DownloadError, networkFailure } from "./errors.js";
import { bodyOf, type Fields, type Requester } from "./requester.js";

/** Reading through a gap this long takes about as long as a new request does. */
export const MAX_GAP = 128 * KIB;

/** One request, and the bytes of the file that its response holds. */
export class Download {
  /** Where in the file its body ends, if that is known. */
  end = Infinity;
  /** Where the run of neighbouring downloads began that this one continues. */
  runStart = 0;
  readonly #requester: Requester;
  readonly #request = new AbortController();
  readonly #leaveFile: () => void;
  #body: ChunkSource | undefined;
  #maxGap = MAX_GAP;
  #chunk: Uint8Array = NO_BYTES;
  #chunkStart = 0;

  /** It is cancelled when `fileClosed` aborts. */
  constructor(requester: Requester, fileClosed: AbortSignal) {
    throwIfAborted(fileClosed);
    this.#requester = requester;
    this.#leaveFile = onAbort(fileClosed, (reason) => this.cancel(reason));
  }

  /** How far into the file it has come. */
  get position(): number {
    return this.#chunkStart + this.#chunk.length;
  }

  async send(fields: Fields): Promise<Response> {
    const { signal } = this.#request;
    const response = await this.#requester.get(fields, signal);
    const body = bodyOf(response);
    // The caller's `fetch` may have ignored the signal.
    onAbort(signal, () => body.close?.(true, []));
    throwIfAborted(signal);
    this.#body = body;
    return response;
  }

  /** Says that the body is a part of the file. */
  holdsRange(start: number, end: number): this {
    this.#chunkStart = start;
    this.end = end;
    return this;
  }

  /** Says that the body is the whole file, as the next one would be, so that no gap is too long to read through. */
  holdsAll(size = Infinity): this {
    this.#maxGap = Infinity;
    return this.holdsRange(0, size);
  }

  /** Whether it is the quickest way to the byte at `position`. */
  reaches(position: number): boolean {
    return position >= this.#chunkStart && position < this.end && position - this.position <= this.#maxGap;
  }

  /** Some bytes from `position` on, which it reaches; none if the file turns out to end there. */
  async readFrom(position: number): Promise<Uint8Array> {
    while (this.position <= position && this.position < this.end) await this.#advance();
    if (position > this.end) throw this.#cutShort();
    return this.#chunk.subarray(position - this.#chunkStart);
  }

  cancel(reason?: unknown): void {
    this.#leaveFile();
    this.#request.abort(reason);
  }

  async #advance(): Promise<void> {
    const { name } = this.#requester;
    const chunk = await this.#pull().catch((error) => {
      throwIfAborted(this.#request.signal);
      throw networkFailure(name, `the download broke off at byte ${this.position}`, error);
    });
    if (!chunk && this.end !== Infinity) throw this.#cutShort();
    this.#chunkStart = this.position;
    this.#chunk = chunk ?? NO_BYTES;
    if (!chunk) this.end = this.position;
    if (this.position < this.end) return;
    // Reading to the body's own end also frees the connection for the next request.
    if (this.position > this.end || (chunk && (await this.#pull().catch(() => null)))) {
      throw new DownloadError("BAD_RESPONSE", name, "the server sent more bytes than it announced");
    }
    this.#leaveFile();
  }

  #cutShort(): DownloadError {
    return new DownloadError("NETWORK", this.#requester.name, `the download was cut short at byte ${this.position}`);
  }

  async #pull(): Promise<Uint8Array | null> {
    for (;;) {
      const chunk = await this.#body?.pull();
      throwIfAborted(this.#request.signal);
      if (chunk?.length !== 0) return chunk ?? null;
    }
  }
}
