import type { MaybePromise } from "../base/arguments.js";
import { truncated } from "../base/errors.js";
import { Feed, type FeedOptions, type Requirements } from "./feed.js";

export interface SliceOptions extends FeedOptions {
  /** What the slice is, such as "an entry's body", for the error when the parent ends inside it. */
  place?: string;
}

/**
 * The next `length` bytes of another Feed, or all the rest if that is `Infinity`. It has no buffer of its own, so the
 * parent is always exactly as far as the slice has been read.
 */
export class SliceFeed extends Feed {
  readonly #parent: Feed;
  readonly #options: SliceOptions;
  readonly #origin: number;
  readonly #length: number;
  /** The position at which it was closed, since the parent moves on. */
  #finalPosition: number | undefined;

  constructor(parent: Feed, length: number, options: SliceOptions) {
    super(options, parent.capacity);
    this.#parent = parent;
    this.#options = options;
    this.#origin = parent.position;
    this.#length = length;
    this.watch(options.signal, parent);
  }

  get bytes(): Uint8Array {
    return this.#parent.bytes;
  }

  get start(): number {
    return this.#parent.start;
  }

  get available(): number {
    if (this.#finalPosition !== undefined) return 0;
    return Math.min(this.#parent.available, this.#length - this.position, this.capacity);
  }

  get last(): boolean {
    if (this.stopped) return false;
    if (this.#finalPosition !== undefined) return true;
    if (this.#length === Infinity) return this.#parent.last && this.available === this.#parent.available;
    return this.available === this.#length - this.position;
  }

  get position(): number {
    return this.#finalPosition ?? Math.min(this.#parent.position - this.#origin, this.#length);
  }

  get size(): number | undefined {
    if (this.#length !== Infinity) return this.#length;
    return this.#parent.size && this.#parent.size - this.#origin;
  }

  get decoded(): boolean {
    return this.#length === Infinity && this.#parent.decoded;
  }

  override get root(): Feed {
    return this.#length === Infinity ? this.#parent.root : this;
  }

  get requirements(): Requirements {
    return { ...this.#parent.requirements, minSourceBuffer: 1 };
  }

  toss(count: number): void {
    this.#parent.toss(count);
  }

  protected refill(count: number): MaybePromise<void> {
    if (this.available >= count || this.last) return;
    if (this.#parent.last) throw this.#truncated();
    return this.#parent.fill(Math.min(count, this.#length - this.position)) ?? this.refill(count);
  }

  protected advance(position: number): MaybePromise<void> {
    const target = Math.min(position, this.#length);
    if (this.position >= target || this.atEnd) return;
    if (this.#parent.atEnd) throw this.#truncated();
    return this.#parent.skipTo(this.#origin + target) ?? this.advance(position);
  }

  protected release(): MaybePromise<void> {
    this.#finalPosition = this.position;
    return this.#options.leaveOpen ? undefined : this.#parent.close();
  }

  #truncated(): Error {
    const { position, available } = this.#parent;
    return truncated(this.format, position + available, this.#options.place ?? `a run of ${this.#length} bytes`);
  }
}
