import type { MaybePromise } from "../base/arguments.js";
import { KIB, NO_BYTES } from "../base/bytes.js";
import { ByteBuilder } from "../codec/byte-builder.js";
import { peekView } from "../codec/input.js";
import { DEFAULT_BUFFER_SIZE, Feed, type FeedOptions, type Requirements } from "./feed.js";

/** Where a {@link ChunkFeed} gets its bytes. One call is made at a time, and none after the end but `close`. */
export interface ChunkSource {
  /**
   * The next chunk, borrowed until the next call, or `null` at the end, where the source frees what it holds. An empty
   * chunk means "ask again".
   */
  pull(): MaybePromise<Uint8Array | null>;
  /** Passes over up to `count` bytes without making them, and says how many; 0 if they must be pulled. */
  seek?(count: number): MaybePromise<number>;
  /**
   * Lets go of what it reads from. If `busy`, a call is still unanswered, and may stay so: do not wait for it. `unread`
   * is what was pulled and not consumed.
   */
  close?(busy: boolean, unread: Uint8Array[]): MaybePromise<void>;
  /** Comes before a `close` that follows a normal end, and may wait briefly for the source's own end. */
  linger?(): Promise<void>;
  /** Gives up the memory that its chunks are in. */
  free?(): void;
  /** The Feed that it reads from, if it does. */
  readonly parent?: Feed;
  /** How many bytes it has in all, if that is known or claimed. */
  readonly size?: number;
  /** See {@link Feed.decoded}. */
  readonly decoded?: boolean;
  /** What it and the chain behind it need, if it reads from another Feed. */
  readonly needs?: Omit<Requirements, "minReadSize">;
}

/** The least that is joined on at a seam, so that a parser that asks for one more byte at a time is not slow. */
const MIN_JOIN_SIZE = KIB;

/** A Feed that shows its source's chunks as they are, and copies only the bytes that are needed across a seam. */
export class ChunkFeed extends Feed {
  bytes: Uint8Array = NO_BYTES;
  start = 0;
  available = 0;
  last = false;
  position = 0;
  readonly #source: ChunkSource;
  readonly #joined = new ByteBuilder();
  #chunk: Uint8Array = NO_BYTES;
  /** Where in `#chunk` the bytes in hand end. */
  #chunkShown = 0;

  constructor(source: ChunkSource, options: FeedOptions = {}) {
    super(options);
    this.#source = source;
    this.watch(options.signal, source.parent);
  }

  get size(): number | undefined {
    return this.#source.size;
  }

  get decoded(): boolean {
    return this.#source.decoded ?? false;
  }

  get requirements(): Requirements {
    const bufferSize = this.capacity === Infinity ? DEFAULT_BUFFER_SIZE : this.capacity;
    const { minSourceBuffer = 1, workingMemory = bufferSize } = this.#source.needs ?? {};
    return { minReadSize: 1, minSourceBuffer, workingMemory: workingMemory + 2 * bufferSize };
  }

  toss(count: number): void {
    this.start += count;
    this.available -= count;
    this.position += count;
  }

  override async finish(): Promise<void> {
    if (!this.last) await this.#source.linger?.();
    return this.close();
  }

  protected refill(count: number): MaybePromise<void> {
    while (this.available < count && !this.last) {
      if (this.#chunkShown < this.#chunk.length) {
        this.#showMore(count);
        continue;
      }
      if (this.available > 0) this.#join(NO_BYTES);
      const pulled = this.#source.pull();
      if (pulled instanceof Promise) return pulled.then((chunk) => this.#accept(chunk));
      this.#accept(pulled);
      if (this.stopped) return this.fill(count);
    }
  }

  protected advance(position: number): MaybePromise<void> {
    for (;;) {
      this.toss(Math.max(Math.min(position - this.position, this.available), 0));
      if (this.position >= position || this.last) return;
      const unshown = Math.min(position - this.position, this.#chunk.length - this.#chunkShown);
      this.#chunkShown += unshown;
      this.position += unshown;
      if (unshown > 0) continue;
      const sought = this.#source.seek?.(position - this.position) ?? 0;
      const pending =
        sought instanceof Promise ? sought.then((count) => this.#afterSeek(count)) : this.#afterSeek(sought);
      if (pending) return pending;
    }
  }

  protected release(busy: boolean): MaybePromise<void> {
    const unread = [peekView(this), this.#chunk.subarray(this.#chunkShown)];
    if (this.stopped) this.last = false;
    this.bytes = this.#chunk = this.#joined.bytes = NO_BYTES;
    this.start = this.available = this.#chunkShown = 0;
    return this.#source.close?.(busy, unread);
  }

  protected override free(): void {
    this.#source.free?.();
  }

  #afterSeek(count: number): MaybePromise<void> {
    if (this.stopped) return;
    this.position += count;
    return count > 0 ? undefined : this.refill(1);
  }

  #accept(chunk: Uint8Array | null): void {
    if (this.stopped) return;
    this.#chunk = chunk ?? NO_BYTES;
    this.#chunkShown = 0;
    this.last = chunk === null;
    // A view of the last chunk would keep a decoder's whole memory alive.
    if (this.available === 0) this.bytes = NO_BYTES;
  }

  #showMore(count: number): void {
    const held = this.available;
    if (held <= this.#chunkShown) {
      // All that is in hand came from this chunk, so the chunk itself can be shown.
      this.bytes = this.#chunk;
      this.start = this.#chunkShown - held;
      this.available = Math.min(this.#chunk.length - this.start, this.capacity);
    } else {
      const wanted = Math.min(Math.max(count, 2 * held, MIN_JOIN_SIZE), this.capacity) - held;
      this.#join(this.#chunk.subarray(this.#chunkShown, this.#chunkShown + wanted));
    }
    this.#chunkShown += this.available - held;
  }

  /** Moves the bytes in hand to memory of our own, and puts `more` behind them. */
  #join(more: Uint8Array): void {
    const joined = this.#joined;
    // What has been consumed is dropped only once it outweighs the rest, so a sliding look-ahead costs linear time.
    if (this.bytes !== joined.bytes || this.start > this.available) {
      joined.length = 0;
      joined.append(peekView(this));
      this.start = 0;
    }
    joined.append(more);
    this.bytes = joined.bytes;
    this.available = joined.length - this.start;
  }
}
