import { asBytes, type MaybePromise } from "../../base/arguments.js";
import type { CodecError } from "../../base/errors.js";
import type { PositionalSource } from "./positional.js";

/** Where a Feed gets its bytes, in order. One call is made at a time, and none after the end but `close`. */
export interface ChunkSource {
  /**
   * The next chunk, borrowed until the next call, or `null` at the end, where the source frees what it holds. An empty
   * chunk means "ask again".
   */
  pull(): MaybePromise<Uint8Array | null>;
  /** Passes over up to `count` bytes without making them, and says how many; 0 if they must be pulled. */
  seek?(count: number): number;
  /**
   * Lets go of what it reads from. If `busy`, a call is still unanswered, and may stay so: do not wait for it. `unread`
   * is what was pulled and not consumed.
   */
  close?(busy: boolean, unread: Uint8Array[]): MaybePromise<void>;
  /** Comes before a `close` that follows a normal end, and may wait briefly for the source's own end. */
  linger?(): Promise<void>;
  /** What it knows of the cause of a fault in its bytes, such as a response's status. That is added to the message. */
  explain?(error: CodecError): string | undefined;
  /** How many bytes it has in all, if that is known or claimed. */
  readonly size?: number;
  /** The same bytes, for as long as they can be read at any position. */
  readonly positional?: PositionalSource;
}

/** What an iterator or a web stream's reader gave. */
export function chunkOf({ done, value }: { done?: boolean; value?: unknown }): Uint8Array | null {
  return done ? null : asBytes(value, "each chunk of the source");
}
