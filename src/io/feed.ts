import { checkInteger, checkLimit, KIB, type MaybePromise } from "./arguments.js";
import { MAX_HELD_SIZE, type OutputLimitOptions } from "./collector.js";
import { CodecError, type CodecFormat } from "./errors.js";
import type { Input } from "./input.js";

/** How much is read from a file or Blob at once when no `bufferSize` is given. */
export const DEFAULT_BUFFER_SIZE = 256 * KIB;

/** What a Reader needs, in bytes. It is the same for every input. */
export interface Requirements {
  /** The smallest destination that `read` works with. */
  readonly minReadSize: number;
  /** The look-ahead that it needs on its source: the least `bufferSize` that the source may have. */
  readonly minSourceBuffer: number;
  /** An upper bound on the memory of the whole chain, under the options given. */
  readonly workingMemory: number;
}

/** The options of every Reader. */
export interface ReaderOptions {
  /** The most bytes that this Reader shows at once, and so the limit of `peek` and `fill`. Default: as many as asked for. */
  bufferSize?: number;
  /** Aborting fails the Reader with the signal's reason, even in the middle of a read, and closes the chain. */
  signal?: AbortSignal;
  /** Leaves the source open when this Reader is closed or fails. */
  leaveOpen?: boolean;
}

export interface FeedOptions extends ReaderOptions, OutputLimitOptions {
  /** The format named in its errors. */
  format?: CodecFormat;
}

/**
 * The inside of a Reader: the bytes in hand, a way to get more, and the rules for errors and closing. Parsers work on
 * a Feed directly, and await only when a method gives a promise. No method throws; a failure is a rejected promise.
 */
export abstract class Feed implements Input {
  abstract readonly bytes: Uint8Array;
  abstract readonly start: number;
  abstract readonly available: number;
  abstract readonly last: boolean;
  abstract readonly position: number;
  abstract readonly requirements: Requirements;
  /** How many bytes it has in all, if that is known or claimed. */
  abstract readonly size: number | undefined;
  /** Whether its bytes come from a decoder, whose last check is made only when it is read to its end. */
  abstract readonly decoded: boolean;
  /** True until it is put into a Reader, which a user can read on from. */
  exclusive = true;
  readonly format: CodecFormat;
  /** The most bytes that it can have in hand. */
  readonly capacity: number;
  /** The default limit of `bytes()` and `text()`. */
  readonly maxHeldSize: number;
  #failure: { error: unknown } | undefined;
  #closing: Promise<void> | undefined;
  /** Rejects the wait that is under way. */
  #interrupt: ((error: unknown) => void) | undefined;
  #stopListening: (() => void) | undefined;

  constructor({ format = "stream", bufferSize, maxOutputSize }: FeedOptions, maxCapacity = Infinity) {
    this.format = format;
    this.capacity = Math.min(
      bufferSize === undefined ? Infinity : checkInteger(bufferSize, "bufferSize", 1),
      maxCapacity,
    );
    this.maxHeldSize = checkLimit(maxOutputSize, "maxOutputSize", MAX_HELD_SIZE);
  }

  abstract toss(count: number): void;
  /** Works until `count` bytes are in hand or none follow. Giving a promise means "call me again after it". */
  protected abstract refill(count: number): MaybePromise<void>;
  /** Passes over bytes until `position` is reached or none are left. A promise means the same as for `refill`. */
  protected abstract advance(position: number): MaybePromise<void>;
  /** Drops the bytes in hand and lets go of the source. `busy` says that a wait for the source is under way. */
  protected abstract release(busy: boolean): MaybePromise<void>;

  /** Whether it has failed or been closed. It then has no bytes in hand, and is not at its `last`. */
  get stopped(): boolean {
    return this.#failure !== undefined;
  }

  /** Gets `count` bytes in hand, at most `capacity`; fewer only at the end. Views of earlier bytes expire. */
  fill(count: number): MaybePromise<void> {
    return this.available >= count && !this.#failure ? undefined : this.#attempt(this.refill, count);
  }

  /** Passes over the bytes before `position`, seeking if it can; it stops short only at the end. */
  skipTo(position: number): MaybePromise<void> {
    return this.#attempt(this.advance, position);
  }

  /** Throws unless a parser of `format` can look `required` bytes ahead. */
  requireCapacity(required: number, format: CodecFormat): void {
    if (required <= this.capacity) return;
    const message = `${required} bytes of look-ahead are needed, but bufferSize is ${this.capacity}; raise it or leave it out`;
    throw new CodecError("BUFFER_TOO_SMALL", message, { format, option: "bufferSize", required });
  }

  /** Makes `error` the answer to everything from now on, closes the chain, and then rejects with it. */
  async fail(error: unknown): Promise<never> {
    // The first error is the one that matters; a failure to close would hide it.
    await this.#stop(error).catch(() => {});
    throw this.#failure?.error ?? error;
  }

  /** Closes the chain. Reading then fails with a `TypeError` that says `why`, unless the end had been reached. */
  close(why = "the Reader is closed"): Promise<void> {
    if (this.#closing) return this.#closing.catch(() => {});
    if (!this.last || this.available > 0) return this.#stop(new TypeError(why));
    return this.#release();
  }

  /** Starts to follow `signal`. A subclass calls it last in its constructor, since it may close at once. */
  protected watch(signal: AbortSignal | undefined): void {
    if (!signal) return;
    const abort = () => void this.#stop(signal.reason).catch(() => {});
    signal.addEventListener("abort", abort);
    this.#stopListening = () => signal.removeEventListener("abort", abort);
    if (signal.aborted) abort();
  }

  /** Lets go of the signal, which may far outlive this Feed. */
  protected unwatch(): void {
    this.#stopListening?.();
  }

  #attempt(work: (argument: number) => MaybePromise<void>, argument: number): MaybePromise<void> {
    if (this.#failure) return this.fail(this.#failure.error);
    if (this.#interrupt)
      return Promise.reject(new TypeError("a Reader does one read at a time; await the last one first"));
    try {
      const pending = work.call(this, argument);
      return pending && this.#finish(pending, work, argument);
    } catch (error) {
      return this.fail(error);
    }
  }

  #finish(first: Promise<void>, work: (argument: number) => MaybePromise<void>, argument: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const interrupt = (error: unknown) => void this.fail(error).catch(reject);
      const onError = (error: unknown) => {
        this.#interrupt = undefined;
        interrupt(error);
      };
      const onProgress = () => {
        if (this.#failure) return;
        try {
          const pending = work.call(this, argument);
          if (pending) return void pending.then(onProgress, onError);
          this.#interrupt = undefined;
          resolve();
        } catch (error) {
          onError(error);
        }
      };
      this.#interrupt = interrupt;
      first.then(onProgress, onError);
    });
  }

  #stop(error: unknown): Promise<void> {
    if (this.#failure) return this.#release();
    this.#failure = { error };
    const closing = this.#release();
    this.#interrupt?.(error);
    return closing;
  }

  #release(): Promise<void> {
    this.unwatch();
    this.#closing ??= (async () => this.release(this.#interrupt !== undefined))();
    return this.#closing;
  }
}
