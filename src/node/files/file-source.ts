import { closeSync, fstatSync, open, openSync, type PathLike, read, readSync, statSync } from "node:fs";
import type { MaybePromise } from "../../base/arguments.js";
import { ChunkFeed, type ChunkSource } from "../../stream/chunk-feed.js";
import { DEFAULT_BUFFER_SIZE, type Feed, type ReaderOptions } from "../../stream/feed.js";
import { Reader } from "../../stream/reader.js";
import { seekableSource } from "../../stream/sources/index.js";
import { hasCode, retryDelay } from "./system.js";

/** Closes the files of Readers that were dropped before their end. */
const abandoned = /* @__PURE__ */ new FinalizationRegistry(closeSync);

/** A file that is opened at the first read, is read into one buffer, and is closed at its end. */
class FileSource implements ChunkSource {
  readonly #path: PathLike | number;
  readonly #options: ReaderOptions;
  readonly #mayBlock: boolean;
  #descriptor: number | undefined;
  #chunks: ChunkSource | undefined;
  #buffer: Uint8Array | undefined;
  /** Whether the thread pool is working on the file, whose descriptor must not be closed and reused meanwhile. */
  #isBusy = false;
  #isClosed = false;

  constructor(path: PathLike | number, options: ReaderOptions, mayBlock: boolean) {
    this.#path = path;
    this.#options = options;
    this.#mayBlock = mayBlock;
    if (typeof path === "number") this.#start(path);
  }

  get size(): number | undefined {
    return this.#chunks?.size;
  }

  pull(): MaybePromise<Uint8Array | null> {
    if (!this.#chunks) return this.#open()?.then(() => this.pull()) ?? this.pull();
    const chunk = this.#isClosed ? null : this.#chunks.pull();
    const closeAtEnd = (pulled: Uint8Array | null) => pulled ?? this.close() ?? null;
    return chunk instanceof Promise ? chunk.then(closeAtEnd) : closeAtEnd(chunk);
  }

  seek(count: number): MaybePromise<number> {
    if (!this.#chunks) return this.#open()?.then(() => this.seek(count)) ?? this.seek(count);
    return this.#chunks.seek?.(count) ?? 0;
  }

  close(): undefined {
    this.#isClosed = true;
    if (this.#isBusy || this.#descriptor === undefined) return;
    abandoned.unregister(this);
    if (typeof this.#path !== "number") closeSync(this.#descriptor);
    this.#descriptor = this.#buffer = undefined;
  }

  #open(): Promise<void> | undefined {
    const path = this.#path as PathLike;
    // Opening a FIFO waits for its other end.
    if (this.#mayBlock && statSync(path, { throwIfNoEntry: false })?.isFile())
      return void this.#start(openSync(path, "r"));
    return this.#inPool((done) => open(path, "r", done)).then((descriptor) => this.#start(descriptor));
  }

  #start(descriptor: number): void {
    this.#descriptor = descriptor;
    const isOurs = typeof this.#path !== "number";
    if (isOurs) abandoned.register(this, descriptor, this);
    const stats = fstatSync(descriptor);
    // A descriptor that was handed to us is read from wherever it stands. Files in /proc claim to be empty.
    this.#chunks =
      isOurs && stats.isFile() && stats.size > 0
        ? seekableSource(stats.size, (position, count) => this.#read(position, count, this.#mayBlock), this.#options)
        : { pull: () => this.#readNext() };
    if (this.#isClosed) this.close();
  }

  async #readNext(): Promise<Uint8Array | null> {
    while (!this.#isClosed) {
      try {
        const chunk = await this.#read(null, this.#options.bufferSize ?? DEFAULT_BUFFER_SIZE, false);
        return chunk.length > 0 ? chunk : null;
      } catch (error) {
        // Windows reports a pipe's end as an error, and another process may have made a pipe non-blocking.
        if (hasCode(error, "EOF")) break;
        if (!hasCode(error, "EAGAIN")) throw error;
        await retryDelay();
      }
    }
    return null;
  }

  #read(position: number | null, count: number, isBlocking: boolean): MaybePromise<Uint8Array> {
    const descriptor = this.#descriptor as number;
    if (!this.#buffer || this.#buffer.length < count) this.#buffer = new Uint8Array(count);
    const buffer = this.#buffer;
    const accept = (length: number) => {
      // A decoder that stops at its own end never asks for more, so the file is closed with its last bytes.
      if (position !== null && length < count && position + length >= (this.size as number)) this.close();
      return buffer.subarray(0, length);
    };
    if (isBlocking) return accept(readSync(descriptor, buffer, 0, count, position));
    const reading = this.#inPool((done) => read(descriptor, buffer, 0, count, position, done));
    return reading.then(accept);
  }

  #inPool(start: (done: (error: Error | null, result: number) => void) => void): Promise<number> {
    return new Promise((resolve, reject) => {
      start((error, result) => {
        this.#isBusy = false;
        if (this.#isClosed) this.close();
        if (error) reject(error);
        else resolve(result);
      });
      this.#isBusy = true;
    });
  }
}

/**
 * A Feed of a file, or of a descriptor, which it leaves open. With `mayBlock` a regular file is read without the thread
 * pool, which is quicker, and the caller must see to it that the event loop runs.
 */
export function fileFeed(path: PathLike | number, options: ReaderOptions = {}, mayBlock = false): Feed {
  return new ChunkFeed(new FileSource(path, options, mayBlock), options);
}

/**
 * A Reader of a file. The file is opened at the first read, and closed at its end or with the Reader. Skipping seeks.
 *
 * @example
 * for await (const entry of openArchive(openFile("site.tar.zst"))) console.log(entry.path);
 */
export function openFile(path: string | URL | Buffer, options: Omit<ReaderOptions, "leaveOpen"> = {}): Reader {
  if (typeof path !== "string" && !(path instanceof URL) && !Buffer.isBuffer(path)) {
    throw new TypeError("path must be a string, a URL or a Buffer");
  }
  return new Reader(fileFeed(path, options));
}
