import type { MaybePromise } from "../../../base/arguments.js";
import { NO_BYTES } from "../../../base/bytes.js";
import { MAX_STEP_SIZE } from "../../../codec/codec.js";
import { takeView } from "../../../codec/input.js";
import type { LinkSource } from "../../../stream/chunk-feed.js";
import type { Feed } from "../../../stream/feed.js";
import type { Failure } from "../../../stream/lifetime.js";

/** Passes a Feed's bytes on, and lets someone else see them sooner. An error comes in its place, after the good bytes. */
export class ReadAhead implements LinkSource {
  readonly readsAhead = true;
  readonly parent: Feed;
  readonly close: () => Promise<void>;
  readonly #onChunk: (chunk: Uint8Array | null) => void;
  /** The chunk that was last passed on, which may still be in use, and those that follow it. */
  readonly #chunks: Uint8Array[] = [NO_BYTES];
  /** What is left of the buffer that the last of them is in. */
  #room: Uint8Array = NO_BYTES;
  /** Buffers that have been passed on whole. */
  readonly #spares: ArrayBufferLike[] = [];
  /** Where the first of them is in the input. */
  #start = 0;
  #end: Failure | "done" | undefined;
  #reading: Promise<void> | undefined;

  /** `onChunk` sees each chunk as it is read, and `null` when no more can be. */
  constructor(input: Feed, onChunk: (chunk: Uint8Array | null) => void, close: () => Promise<void>) {
    this.parent = input;
    this.#onChunk = onChunk;
    this.close = close;
  }

  /** How many bytes have been read and not let go of. */
  get heldSize(): number {
    return this.parent.position - this.#start;
  }

  pull(): MaybePromise<Uint8Array | null> {
    if (this.#chunks.length > 1) {
      const { buffer, byteOffset, length } = this.#chunks.shift() as Uint8Array;
      this.#start += length;
      if (byteOffset + length === MAX_STEP_SIZE) this.#spares.push(buffer);
      return this.#chunks[0];
    }
    if (!this.#end) return this.readMore().then(() => NO_BYTES);
    if (this.#end === "done") return null;
    throw this.#end.error;
  }

  /** Reads one more chunk. It never rejects. */
  readMore(): Promise<void> {
    this.#reading ??= this.#read().then((chunk) => {
      this.#reading = undefined;
      this.#onChunk(chunk);
    });
    return this.#reading;
  }

  /** Fills `bytes` with those at `start`, which have been read. It cannot if they have been passed on and let go of. */
  copyTo(bytes: Uint8Array, start: number): boolean {
    if (start < this.#start) return false;
    let position = this.#start - start;
    for (const chunk of this.#chunks) {
      const part = chunk.subarray(Math.max(-position, 0), Math.max(bytes.length - position, 0));
      if (part.length > 0) bytes.set(part, Math.max(position, 0));
      position += chunk.length;
    }
    return true;
  }

  async #read(): Promise<Uint8Array | null> {
    const input = this.parent;
    try {
      for (let pending = input.fill(1); pending; pending = input.fill(1)) await pending;
      if (input.available > 0) return this.#keep(input);
      this.#end = "done";
    } catch (error) {
      this.#end = { error };
    }
    return null;
  }

  /** Copies bytes in hand. They lengthen the last chunk if they can, so that a source of tiny ones makes no long queue. */
  #keep(input: Feed): Uint8Array {
    if (this.#room.length === 0) this.#room = new Uint8Array(this.#spares.pop() ?? new ArrayBuffer(MAX_STEP_SIZE));
    const room = this.#room;
    const bytes = takeView(input, room.length);
    room.set(bytes);
    this.#room = room.subarray(bytes.length);
    const before = (room.byteOffset > 0 && this.#chunks.length > 1 && this.#chunks.pop()?.length) || 0;
    this.#chunks.push(new Uint8Array(room.buffer, room.byteOffset - before, before + bytes.length));
    return room.subarray(0, bytes.length);
  }
}
