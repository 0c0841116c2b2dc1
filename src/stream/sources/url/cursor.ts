// How much to ask for. A request costs a round trip, and a cancelled response costs all that was on its way. So a cursor
// asks for all of its bytes until it seeks, and from then on for little, and for more the longer it reads on.
import { KIB, MIB } from "../../../base/bytes.js";
import { after } from "../../../base/pace.js";
import { onAbort } from "../../../base/signal.js";
import { type Download, MAX_GAP } from "./download.js";
import { isTransient } from "./errors.js";
import type { RemoteFile } from "./remote-file.js";

/** Enough for a signature, or a tar entry's headers. */
export const PROBE_SIZE = 16 * KIB;
/** A download that continues a run is this many times as long as the run. */
const READ_AHEAD_FACTOR = 4;

const MAX_RETRIES = 5;
/** A download that has come this far since it last failed gets all of its retries back. */
const RECOVERY_SIZE = MIB;
const FIRST_DELAY_MS = 100;
/** A reason that nobody sees. The default one costs a stack trace. */
const CLOSED = "closed";

/** Reads the bytes from `start` to `end` in order, over as many downloads as that takes. */
export class Cursor {
  readonly #file: RemoteFile;
  readonly #end: number;
  readonly #closing = new AbortController();
  #position: number;
  #download: Download | undefined;
  #hasJumped = false;
  #retries = 0;
  #lastFailure = -1;

  constructor(file: RemoteFile, start: number, end: number) {
    this.#file = file;
    this.#position = start;
    this.#end = end;
  }

  async pull(): Promise<Uint8Array | null> {
    while (this.#position < this.#end && !this.#closing.signal.aborted) {
      try {
        const chunk = await this.#read();
        this.#position += chunk.length;
        if (chunk.length === 0) break;
        if (this.#position === this.#end) this.share();
        return chunk;
      } catch (error) {
        this.#drop();
        if (!this.#closing.signal.aborted) await this.#recoverFrom(error);
      }
    }
    this.#drop();
    return null;
  }

  seek(count: number): number {
    const skipped = Math.max(Math.min(count, this.#end - this.#position), 0);
    this.#position += skipped;
    if (skipped > MAX_GAP) this.#hasJumped = true;
    return skipped;
  }

  /** Lets any cursor read on from its download, or end it. */
  share(): void {
    if (this.#download) this.#file.keepSpare(this.#download);
    this.#download = undefined;
  }

  /** A download that runs past its end, as from a server that ignores Range, is left to the next cursor. */
  close(isBusy: boolean): void {
    if (!isBusy && this.#download && this.#download.end > this.#end) this.share();
    this.#closing.abort(CLOSED);
    this.#drop();
  }

  #drop(): void {
    this.#download?.cancel();
    this.#download = undefined;
  }

  async #read(): Promise<Uint8Array> {
    const position = this.#position;
    this.#download ??= this.#file.takeSpare();
    if (!this.#download?.reaches(position)) {
      const last = this.#download;
      const continues = last && position >= last.runStart && Math.abs(position - last.position) <= MAX_GAP;
      const runStart = continues ? last.runStart : position;
      const wanted = continues ? Math.max(READ_AHEAD_FACTOR * (position - runStart), MAX_GAP) : PROBE_SIZE;
      this.#drop();
      const end = this.#hasJumped ? Math.min(position + wanted, this.#end) : this.#end;
      this.#download = await this.#file.download(position, end, this.#closing.signal);
      this.#download.runStart = runStart;
    }
    return (await this.#download.readFrom(position)).subarray(0, this.#end - position);
  }

  /** Throws `error`, unless it is worth another request. That one comes at once if the last brought anything. */
  async #recoverFrom(error: unknown): Promise<void> {
    if (!isTransient(error) || !this.#file.canResume) throw error;
    const progress = this.#position - this.#lastFailure;
    this.#lastFailure = this.#position;
    if (progress >= RECOVERY_SIZE) this.#retries = 0;
    if (this.#retries++ === MAX_RETRIES) throw error;
    if (progress === 0) await sleep(FIRST_DELAY_MS * 2 ** (this.#retries - 2), this.#file.closed);
  }
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let stopListening: () => void;
  return new Promise<void>((resolve) => {
    const cancel = after(milliseconds, resolve);
    stopListening = onAbort(signal, () => {
      cancel();
      resolve();
    });
  }).then(() => stopListening());
}
