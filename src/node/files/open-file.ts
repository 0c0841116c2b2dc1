import {
  closeSync,
  constants,
  fstatSync,
  open,
  openSync,
  type PathLike,
  read,
  readSync,
  type Stats,
  statSync,
} from "node:fs";
import { promisify } from "node:util";
import { andThen, type MaybePromise } from "../../base/arguments.js";
import type { PositionalSource } from "../../stream/sources/positional.js";
import { hasCode } from "./system.js";

/** Closes the files of Readers that were dropped before their end. */
const abandoned = /* @__PURE__ */ new FinalizationRegistry(closeSync);

/**
 * Opening or reading a FIFO or a terminal would hold one of the pool's four threads until its other end acts, even after
 * an abort. Only Linux tells the event loop reliably when a FIFO's writer has come and gone.
 */
const NEVER_WAITS = process.platform === "linux";

async function openInPool(path: PathLike): Promise<number> {
  const openWith = promisify(open);
  if (!NEVER_WAITS) return openWith(path, "r");
  // A file server's lease on a regular file refuses the first way.
  return openWith(path, constants.O_RDONLY | constants.O_NONBLOCK).catch((error) =>
    hasCode(error, "EAGAIN") ? openWith(path, "r") : Promise.reject(error),
  );
}

/** A descriptor that any number of cursors read at once. It is not closed, and so not reused, while a read is under way. */
export class OpenFile implements PositionalSource {
  readonly stats: Stats;
  readonly size: number;
  /** Whether we opened it, and so close it. */
  readonly isOurs: boolean;
  readonly isImmediate: boolean;
  isClosed = false;
  readonly #descriptor: number;
  #readsInPool = 0;

  /** With `mayBlock` a regular file is opened and read without the thread pool. */
  static open(path: PathLike | number, mayBlock: boolean): MaybePromise<OpenFile> {
    if (typeof path === "number") return new OpenFile(path, false, mayBlock);
    const isQuick = mayBlock && statSync(path, { throwIfNoEntry: false })?.isFile();
    return andThen(isQuick ? openSync(path, "r") : openInPool(path), (opened) => new OpenFile(opened, true, mayBlock));
  }

  constructor(descriptor: number, isOurs: boolean, mayBlock: boolean) {
    this.#descriptor = descriptor;
    this.isOurs = isOurs;
    if (isOurs) abandoned.register(this, descriptor, this);
    this.stats = fstatSync(descriptor);
    this.size = this.stats.size;
    this.isImmediate = mayBlock && this.stats.isFile();
  }

  /** Whether it is a FIFO that the event loop can watch. */
  get isWatchable(): boolean {
    return NEVER_WAITS && this.isOurs && this.stats.isFIFO();
  }

  /** A `position` of `null` reads on from where the descriptor stands. */
  readAt(position: number | null, count: number, spare?: Uint8Array): MaybePromise<Uint8Array> {
    if (this.isClosed) throw new TypeError("the file is closed");
    const buffer = new Uint8Array(spare && spare.buffer.byteLength >= count ? spare.buffer : new ArrayBuffer(count));
    if (this.isImmediate) return buffer.subarray(0, readSync(this.#descriptor, buffer, 0, count, position));
    return new Promise((resolve, reject) => {
      read(this.#descriptor, buffer, 0, count, position, (error, length) => {
        this.#readsInPool--;
        if (this.isClosed) this.close();
        if (error) reject(error);
        else resolve(buffer.subarray(0, length));
      });
      this.#readsInPool++;
    });
  }

  /** Gives the descriptor to something else, which will close it. */
  handOver(): number {
    this.isClosed = true;
    abandoned.unregister(this);
    return this.#descriptor;
  }

  close(): void {
    this.isClosed = true;
    // Only a descriptor that is ours, and still open, is registered.
    if (this.#readsInPool === 0 && (abandoned.unregister(this) as unknown as boolean)) closeSync(this.#descriptor);
  }
}
