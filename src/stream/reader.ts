/// <reference lib="esnext.disposable" preserve="true" />
import { asBytes, type Bytes, checkInteger, checkLimit, type MaybePromise } from "../base/arguments.js";
import { MIB } from "../base/bytes.js";
import { Collector, type OutputLimitOptions, outputTooLarge } from "../base/collector.js";
import { limitExceeded, truncated } from "../base/errors.js";
import { peekView, takeView } from "../codec/input.js";
import { ChunkFeed } from "./chunk-feed.js";
import { DEFAULT_BUFFER_SIZE, Feed, type FeedOptions, type ReaderOptions, type Requirements } from "./feed.js";
import { iterate } from "./iterate.js";
import { type Sink, sinkWriterOf } from "./sinks/index.js";
import { SliceFeed } from "./slice-feed.js";
import { chunkSourceOf } from "./sources/index.js";

/** Anything that bytes can be read from. Node streams count as async iterables. */
export type Source = Bytes | Blob | Response | ReadableStream<Bytes> | Iterable<Bytes> | AsyncIterable<Bytes> | Reader;

/** The option of {@link Reader.takeUntil} and {@link Reader.lines}. */
export interface LineOptions {
  /** The most bytes before a delimiter. Default: 8 MiB. */
  maxLineSize?: number;
}

const MAX_LINE_SIZE = 8 * MIB;
/** A claimed size is believed up to this, so that a claim alone takes little memory. */
const MAX_BELIEVED_SIZE = 16 * MIB;
const LF = 0x0a;
const CR = 0x0d;

/**
 * The Feed to read a source through. That of a Reader is its own, so what a parser leaves stays there.
 * @internal
 */
export function feedOf(source: Source | Feed, { leaveOpen }: ReaderOptions = {}): Feed {
  if (source instanceof Feed) return source;
  return source instanceof Reader ? Reader.feedInside(source) : new ChunkFeed(chunkSourceOf(source, { leaveOpen }));
}

/**
 * A Feed of a source that has options, errors and a position of its own.
 * @internal
 */
export function newFeedOn(source: Source | Feed, options: FeedOptions): Feed {
  if (!(source instanceof Reader || source instanceof Feed))
    return new ChunkFeed(chunkSourceOf(source, options), options);
  const parent = feedOf(source);
  const feed = new SliceFeed(parent, Infinity, { ...options, leaveOpen: parent.staysOpenUnder(options) });
  feed.exclusive = parent.exclusive;
  return feed;
}

/**
 * A stream of bytes that are made on demand. It does one read at a time. Errors are sticky, and an error, an abort,
 * `close()` or leaving a loop early closes the chain of sources behind it.
 *
 * @example
 * const reader = Reader.from(await fetch("data.bin"));
 * const magic = await reader.take(4);
 * for await (const chunk of reader) console.log(chunk.length);
 */
export class Reader implements AsyncIterable<Uint8Array<ArrayBuffer>> {
  readonly #feed: Feed;

  /**
   * A method, since a static block would keep esbuild from dropping this class when it is unused.
   * @internal
   */
  static feedInside(reader: Reader): Feed {
    return reader.#feed;
  }

  /** @internal */
  constructor(feed: Feed) {
    feed.exclusive = false;
    this.#feed = feed;
  }

  /** Wraps a source. A Reader with no options is given back as it is. */
  static from(source: Source, options?: ReaderOptions): Reader {
    return source instanceof Reader && !options ? source : new Reader(newFeedOn(source, options ?? {}));
  }

  /** How many bytes have been consumed. */
  get position(): number {
    return this.#feed.position;
  }

  /** What this Reader and the chain behind it need. */
  get requirements(): Requirements {
    return this.#feed.requirements;
  }

  /** Fills the start of `into`, which has at least one byte, and gives the count. 0 means the end and nothing else. */
  async read(into: Bytes): Promise<number> {
    const destination = asBytes(into, "into");
    if (destination.length === 0) throw new RangeError("into must have room for at least one byte");
    const copy = () => {
      const view = takeView(this.#feed, destination.length);
      destination.set(view);
      return view.length;
    };
    return (await this.#next(copy)) ?? 0;
  }

  /**
   * A copy of the next `count` bytes, which stay unread.
   * @throws CodecError `TRUNCATED` if there are fewer; `BUFFER_TOO_SMALL` if `count` is over `bufferSize`.
   */
  async peek(count: number): Promise<Uint8Array<ArrayBuffer>> {
    await this.fill(count);
    return this.#feed.available < count ? this.#failShort(count) : peekView(this.#feed, count).slice();
  }

  /**
   * The next `count` bytes, in an array that you own. Any `bufferSize` will do.
   * @throws CodecError `TRUNCATED` if there are fewer.
   */
  async take(count: number): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = await this.#collect(checkInteger(count, "count"), count);
    return bytes.length < count ? this.#failShort(count) : bytes.finish();
  }

  /**
   * Passes over `count` bytes. A file or Blob seeks.
   * @throws CodecError `TRUNCATED` if there are fewer.
   */
  async skip(count: number): Promise<void> {
    const target = this.position + checkInteger(count, "count");
    await this.#feed.skipTo(target);
    if (this.position < target) await this.#failShort(count);
  }

  /** The bytes before the next `delimiter`, which is consumed too. At the end it gives what is left, and then `null`. */
  async takeUntil(delimiter: number, options: LineOptions = {}): Promise<Uint8Array<ArrayBuffer> | null> {
    return this.#takeUntil(checkInteger(delimiter, "delimiter", 0, 255), lineLimit(options));
  }

  /** The lines of UTF-8 text, without their LF or CRLF, and without a byte-order mark at the start. */
  lines(options: LineOptions = {}): AsyncIterableIterator<string> {
    const limit = lineLimit(options);
    const feed = this.#feed;
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    let first = true;
    const decode = (line: Uint8Array | null) => {
      if (!line) return null;
      const text = (first ? new TextDecoder() : decoder).decode(line.at(-1) === CR ? line.subarray(0, -1) : line);
      first = false;
      return text;
    };
    return this.#iterate(() => {
      const length = peekView(feed, limit + 1).indexOf(LF);
      return length < 0 ? this.#takeUntil(LF, limit).then(decode) : decode(takeView(feed, length + 1).subarray(0, -1));
    });
  }

  /** A Reader of the next `count` bytes, which fails with `TRUNCATED` if there are fewer. It leaves this one open, and shares its place: do not read both at once. */
  limit(count: number): Reader {
    return new Reader(new SliceFeed(this.#feed, checkInteger(count, "count"), { leaveOpen: true }));
  }

  /**
   * Buffers at least `count` bytes, and gives how many are buffered: fewer than `count` only at the end.
   * @throws CodecError `BUFFER_TOO_SMALL` if `count` is over `bufferSize`.
   */
  async fill(count: number): Promise<number> {
    const feed = this.#feed;
    feed.requireCapacity(checkInteger(count, "count"));
    for (let pending = feed.fill(count); pending; pending = feed.fill(count)) await pending;
    return feed.available;
  }

  /** A borrowed view of the buffered bytes, valid until the next asynchronous call or `close()`. */
  buffered(): Uint8Array {
    return peekView(this.#feed);
  }

  /** Consumes `count` of the buffered bytes. */
  toss(count: number): void {
    this.#feed.toss(checkInteger(count, "count", 0, this.#feed.available));
  }

  /** The rest, as chunks that are not copied. Each is borrowed: it is valid only until the next step of the loop. */
  views(): AsyncIterableIterator<Uint8Array> {
    const lend = () => {
      this.#feed.lend();
      return takeView(this.#feed);
    };
    return this.#iterate(() => this.#next(lend));
  }

  /** The rest, as chunks that you own. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Uint8Array<ArrayBuffer>> {
    return this.#iterate(() => this.#nextCopy());
  }

  /**
   * The rest, in one array that you own.
   * @throws CodecError `LIMIT_EXCEEDED` past `maxOutputSize`: that of the Reader, or else 1 GiB.
   */
  async bytes(options: OutputLimitOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    const feed = this.#feed;
    const limit = checkLimit(options.maxOutputSize, "maxOutputSize", feed.maxHeldSize);
    const expected = (feed.size ?? 0) - feed.position;
    const bytes = expected > limit ? undefined : await this.#collect(limit + 1, expected);
    if (bytes && bytes.length <= limit) return bytes.finish();
    return feed.fail(outputTooLarge(feed.format, feed.position, limit, bytes?.length ?? expected));
  }

  /** The rest, decoded as UTF-8 as `Response.text()` does it. It has the limit of {@link bytes}. */
  async text(options?: OutputLimitOptions): Promise<string> {
    return new TextDecoder().decode(await this.bytes(options));
  }

  /** The rest, as a web stream that reads only on demand. Cancelling it closes this Reader. */
  stream(): ReadableStream<Uint8Array<ArrayBuffer>> {
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>) => {
      const chunk = await this.#nextCopy();
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    };
    return new ReadableStream({ pull, cancel: () => this.close() }, { highWaterMark: 0 });
  }

  /** Writes the rest to `sink` at the sink's pace. It then ends the sink, or aborts it on an error, unless `leaveOpen`. */
  async pipeTo(sink: Sink, { leaveOpen = false }: { leaveOpen?: boolean } = {}): Promise<void> {
    const feed = this.#feed;
    // Either side may fail while the other is keeping us waiting.
    const writer = sinkWriterOf(sink, (error) => feed.abort(error));
    const write = (chunk: Uint8Array<ArrayBuffer>) =>
      new Promise((resolve, reject) => {
        feed.onStop = reject;
        // Once the Feed has stopped, `fill` rejects with the reason.
        (feed.fill(0) ?? writer.write(chunk)).then(resolve, reject);
      });
    try {
      for await (const chunk of this) await write(chunk);
      if (!leaveOpen) await writer.end();
    } catch (error) {
      if (!leaveOpen) writer.abort(error);
      throw error;
    } finally {
      writer.release();
    }
  }

  /** Frees this Reader's memory and closes its source, unless it was made with `leaveOpen`. */
  close(): Promise<void> {
    return this.#feed.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #iterate<T>(next: () => MaybePromise<T | null>): AsyncIterableIterator<T> {
    return iterate(next, () => this.close());
  }

  /** Calls `take` once there are bytes in hand. */
  #next<T>(take: () => T): MaybePromise<T | null> {
    const feed = this.#feed;
    const pending = feed.fill(1);
    // Asking again after the wait notices a close that came in between.
    if (pending) return pending.then(() => this.#next(take));
    return feed.available > 0 ? take() : null;
  }

  #nextCopy(): MaybePromise<Uint8Array<ArrayBuffer> | null> {
    return this.#next(() => takeView(this.#feed, DEFAULT_BUFFER_SIZE).slice());
  }

  /** Takes `max` bytes, or all that are left. */
  async #collect(max: number, expected: number): Promise<Collector> {
    const feed = this.#feed;
    const bytes = new Collector();
    for (;;) {
      const pending = feed.fill(Math.min(max - bytes.length, 1));
      if (pending) await pending;
      else if (bytes.length === max || feed.available === 0) return bytes;
      else bytes.append(takeView(feed, max - bytes.length), Math.min(expected, MAX_BELIEVED_SIZE));
    }
  }

  async #takeUntil(delimiter: number, limit: number): Promise<Uint8Array<ArrayBuffer> | null> {
    const feed = this.#feed;
    const offset = feed.position;
    const line = new Collector();
    for (;;) {
      for (let pending = feed.fill(1); pending; pending = feed.fill(1)) await pending;
      if (feed.available === 0) return line.length > 0 ? line.finish() : null;
      const room = limit + 1 - line.length;
      const length = peekView(feed, room).indexOf(delimiter);
      line.append(takeView(feed, length < 0 ? room : length));
      if (length >= 0) {
        feed.toss(1);
        return line.finish();
      }
      if (line.length > limit) {
        const details = { format: feed.format, offset, option: "maxLineSize", limit, required: line.length };
        return feed.fail(limitExceeded("a line", details));
      }
    }
  }

  #failShort(count: number): Promise<never> {
    const feed = this.#feed;
    return feed.fail(truncated(feed.format, feed.position + feed.available, `a run of ${count} bytes`));
  }
}

function lineLimit({ maxLineSize }: LineOptions): number {
  return checkLimit(maxLineSize, "maxLineSize", MAX_LINE_SIZE);
}
