import { andThen, type MaybePromise } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import { type Codec, CodecRun } from "../../codec/codec.js";
import { ChunkFeed, type LinkSource } from "../../stream/chunk-feed.js";
import type { Feed, FeedOptions } from "../../stream/feed.js";
import { SliceFeed } from "../../stream/slice-feed.js";
import type { Cursor, Cursors } from "./cursors.js";
import type { ZipFields } from "./directory.js";

/** What a body needs of its archive. */
export interface BodyHost {
  readonly cursors: Cursors;
  readonly bodyOptions: FeedOptions;
  /** The codec of a body that is about to be read. It throws if that may not be. */
  admit(entry: ZipFields): Codec;
  /** Hears how far into the file a body has read. */
  reach(position: number): void;
}

/** Decodes an entry from a cursor. It takes nothing before its first read, so most bodies need never be closed. */
class BodySource implements LinkSource {
  readonly decoded = true;
  readonly size: number;
  readonly feed: ChunkFeed;
  readonly #entry: ZipFields;
  readonly #host: BodyHost;
  #reading: { run: CodecRun; cursor: Cursor; input: Feed } | undefined;

  constructor(entry: ZipFields, host: BodyHost) {
    this.size = entry.header.size;
    this.#entry = entry;
    this.#host = host;
    this.feed = new ChunkFeed(() => this, host.bodyOptions);
  }

  pull(): MaybePromise<Uint8Array | null> {
    if (!this.#reading) return andThen(this.#start(), () => NO_BYTES);
    const { run, cursor, input } = this.#reading;
    for (let wanted = 0; ; wanted = input.available + 1) {
      const pending = input.fill(wanted);
      if (pending) return pending.then(() => NO_BYTES);
      const step = run.step(input);
      if (step === "needs-input") continue;
      this.#host.reach(cursor.start + cursor.feed.position);
      return step === "done" ? null : step;
    }
  }

  free(): void {
    const reading = this.#reading;
    this.#reading = undefined;
    if (!reading) return;
    reading.run.close();
    this.#host.cursors.giveBack(reading.cursor);
  }

  #start(): MaybePromise<void> {
    const { offset, limit } = this.#entry;
    const run = new CodecRun(this.#host.admit(this.#entry), {});
    const cursor = this.#host.cursors.take(offset, limit);
    const input = new SliceFeed(cursor.feed, Infinity, { leaveOpen: true });
    const gap = offset - cursor.start - cursor.feed.position;
    this.#reading = { run, cursor, input };
    this.feed.readFrom(input);
    return gap > 0 ? input.skipTo(gap) : undefined;
  }
}

/** A Feed of an entry's verified content. Its errors are its own: the archive and the other bodies go on. */
export function bodyFeed(entry: ZipFields, host: BodyHost): Feed {
  return new BodySource(entry, host).feed;
}
