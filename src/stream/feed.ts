import { checkInteger, checkLimit, type MaybePromise } from "../base/arguments.js";
import { KIB } from "../base/bytes.js";
import { MAX_HELD_SIZE, type OutputLimitOptions } from "../base/collector.js";
import { CodecError, type CodecFormat } from "../base/errors.js";
import type { Input } from "../codec/input.js";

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

type Work = (argument: number) => MaybePromise<void>;

/** A `fill` or `skipTo` that is under way. */
interface Wait {
  readonly done: Promise<void>;
  interrupt(error: unknown): void;
  /** Whether the Feed that it is for has stopped, so that it ends early, and the next call waits its turn. */
  isOrphaned?: boolean;
}

/**
 * The inside of a Reader: the bytes in hand, a way to get more, and the rules for errors and closing. Parsers work on
 * a Feed directly, and await only when `fill` or `skipTo` gives a promise. Those two never throw, but reject.
 *
 * Feeds form chains. Closing goes up the chain, to the source; a stop also goes down it, since a Feed may be showing
 * its parent's memory.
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
  /** Hears when it fails or is closed before its end. It is set by whatever is reading from it. */
  onStop: ((error: unknown) => void) | undefined;
  readonly format: CodecFormat;
  /** The most bytes that it can have in hand. */
  readonly capacity: number;
  /** The default limit of `bytes()` and `text()`. */
  readonly maxHeldSize: number;
  #parent: Feed | undefined;
  #failure: { error: unknown } | undefined;
  #closing: Promise<void> | undefined;
  #wait: Wait | undefined;
  #stopListening: (() => void) | undefined;
  /** The Feed, this one or one further down, that has lent a view which may be of this one's memory. */
  #lender: Feed | undefined;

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
  /** Gives its memory up for other streams to use. It comes after `release`, once no view of it is lent. */
  protected free(): void {}

  /** Whether it has failed or been closed early. It then has no bytes in hand, and is not at its `last`. */
  get stopped(): boolean {
    return this.#failure !== undefined;
  }

  get atEnd(): boolean {
    return this.last && this.available === 0;
  }

  /** The Feed whose bytes these are, behind any that only add options. */
  get root(): Feed {
    return this;
  }

  /** Gets `count` bytes in hand, at most `capacity`; fewer only at the end. Views of earlier bytes expire. */
  fill(count: number): MaybePromise<void> {
    if (this.#lender === this) this.#setLender(undefined);
    return this.available >= count && !this.#failure ? undefined : this.#attempt(this.#checkedRefill, count);
  }

  /** Passes over the bytes before `position`, seeking if it can; it stops short only at the end. */
  skipTo(position: number): MaybePromise<void> {
    return this.#attempt(this.advance, position);
  }

  /** Says that the user holds a view until the next `fill` or `close`, so an abort must not give its memory away. */
  lend(): void {
    this.#setLender(this);
  }

  /** Throws unless a parser of `format` can look `required` bytes ahead. */
  requireCapacity(required: number, format = this.format): void {
    if (required <= this.capacity) return;
    const message = `${required} bytes of look-ahead are needed, but bufferSize is ${this.capacity}; raise it or leave it out`;
    throw new CodecError("BUFFER_TOO_SMALL", message, { format, option: "bufferSize", required });
  }

  /** Makes `error` the answer to everything from now on, closes the chain, and then rejects with the first error. */
  async fail(error: unknown): Promise<never> {
    const first = this.#failure ?? { error };
    // A failure to close would hide the error that matters.
    await this.#stop(error).catch(() => {});
    throw first.error;
  }

  /** Like `fail`, for a caller that has nobody to report to: the error comes from the next read. */
  abort(error: unknown): void {
    this.#stop(error).catch(() => {});
  }

  /** Runs `work`, during which `signal` aborts this Feed. */
  async abortableBy<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const abort = () => this.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      return await work();
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /**
   * Whether its reader, made with these options, must leave it open. One that was made for a source knows of `leaveOpen`
   * itself, and must be closed to let go of a stream.
   */
  staysOpenUnder({ leaveOpen = false }: ReaderOptions): boolean {
    return leaveOpen && !this.exclusive;
  }

  /** Closes the chain. Reading then fails with a `TypeError` that says `why`, unless the end had been reached. */
  close(why = "the Reader is closed"): Promise<void> {
    if (this.#lender === this) this.#setLender(undefined);
    if (this.#closing) return this.#closing.catch(() => {});
    return this.atEnd ? this.#release() : this.#stop(new TypeError(why));
  }

  /** Closes it, for a parser that has come to the end of its own stream. */
  finish(): Promise<void> {
    return this.close();
  }

  /** Lets go of the signal, which may far outlive this Feed. */
  unwatch(): void {
    this.#stopListening?.();
  }

  /** Starts to follow `signal` and `parent`. A subclass calls it last in its constructor, since it may close at once. */
  protected watch(signal: AbortSignal | undefined, parent: Feed | undefined): void {
    const stop = (error: unknown) => {
      if (!this.stopped && !this.atEnd) this.abort(error);
    };
    this.#parent = parent;
    if (parent) parent.onStop = stop;
    if (!signal) return;
    const abort = () => stop(signal.reason);
    signal.addEventListener("abort", abort);
    this.#stopListening = () => signal.removeEventListener("abort", abort);
    if (signal.aborted) abort();
  }

  #checkedRefill(count: number): MaybePromise<void> {
    this.requireCapacity(count);
    return this.refill(count);
  }

  #attempt(work: Work, argument: number): MaybePromise<void> {
    if (this.#failure) return this.fail(this.#failure.error);
    if (this.#wait?.isOrphaned) return this.#wait.done.then(() => this.#attempt(work, argument));
    if (this.#wait) return Promise.reject(new TypeError("a Reader does one read at a time; await the last one first"));
    try {
      const pending = work.call(this, argument);
      if (pending) return this.#startWait(pending, work, argument);
      if (this.atEnd) this.unwatch();
    } catch (error) {
      return this.fail(error);
    }
  }

  #startWait(first: Promise<void>, work: Work, argument: number): Promise<void> {
    let interrupt!: Wait["interrupt"];
    const done = new Promise<void>((resolve, reject) => {
      interrupt = (error) => void this.fail(error).catch(reject);
      const onError = (error: unknown) => {
        this.#wait = undefined;
        interrupt(error);
      };
      const onProgress = () => {
        if (this.#failure) return onError(undefined);
        try {
          const pending = this.#wait?.isOrphaned ? undefined : work.call(this, argument);
          if (pending) return void pending.then(onProgress, onError);
          this.#wait = undefined;
          if (this.atEnd) this.unwatch();
          resolve();
        } catch (error) {
          onError(error);
        }
      };
      first.then(onProgress, onError);
    });
    this.#wait = { done, interrupt };
    return done;
  }

  #stop(error: unknown): Promise<void> {
    if (this.#failure) return this.#closing ?? Promise.resolve();
    this.#failure = { error };
    const closing = this.#release();
    this.#wait?.interrupt(error);
    this.onStop?.(error);
    return closing;
  }

  #release(): Promise<void> {
    this.unwatch();
    for (let feed = this.#wait && this.#parent; feed; feed = feed.#parent) {
      if (feed.#wait) feed.#wait.isOrphaned = true;
    }
    this.#closing ??= (async () => this.release(this.#wait !== undefined))();
    if (!this.#lender) this.free();
    return this.#closing;
  }

  #setLender(lender: Feed | undefined): void {
    for (let feed: Feed | undefined = this; feed; feed = feed.#parent) {
      feed.#lender = lender;
      if (!lender && feed.#closing) feed.free();
    }
  }
}
