// Independent pieces of a stream, decoded on several threads ahead of the stream's own codec. That codec still walks the whole
// stream, and does any piece itself for which there is no good result. So every error is its own, whatever the count.
import { NO_BYTES } from "../../../base/bytes.js";
import { type Codec, NO_WORKSPACE, type Steps } from "../../../codec/codec.js";
import type { Input } from "../../../codec/input.js";
import { PushedStream } from "../../../codec/pushed-stream.js";
import type { Feed } from "../../../stream/feed.js";
import { costOf, memoryBudget } from "../budget.js";
import { PieceBuffers } from "../piece-buffers.js";
import type { Output } from "../workers/crossing.js";
import type { Pool } from "../workers/pool.js";
import type { PieceTasks } from "../workers/tasks.js";
import type { PieceInput } from "./piece-task.js";
import { ReadAhead } from "./read-ahead.js";

/** The stream whose pieces are shared out, among `count` threads. That begins once it is known to have `minInputSize` bytes. */
export interface Sharing {
  readonly input: Feed;
  readonly count: number;
  readonly minInputSize: number;
}

/** What a scout believes to be a piece. */
export interface Piece<Result> {
  /** What the codec will ask for it by. It rises from piece to piece. */
  readonly key: number;
  readonly start: number;
  readonly end: number;
  readonly maxSize: number;
  /** Absent if it is too small to be worth sending. */
  decode?(input: PieceInput): Promise<Result | undefined>;
}

/** Makes a codec that gives no output, but offers the pieces that it passes. It gives up by ending or throwing. */
export type Scout<Result> = (offer: (piece: Piece<Result>) => void) => Codec;

/** The scout that `walk` is the whole of. */
export function scoutOf(walk: (input: Input) => Steps<"done">): Codec {
  let steps: Steps<"done"> | undefined;
  const step = (input: Input) => {
    steps ??= walk(input);
    return steps.next().value;
  };
  return { format: "stream", lookAhead: 1, workingMemory: 0, workspace: NO_WORKSPACE, place: "a piece", step };
}

interface Slot<Result> {
  readonly piece: Piece<Result>;
  state: "found" | "started" | "settled";
  result?: Result | undefined;
}

export class Pieces<Result extends Output> {
  /** What the codec must read. Closing it ends the workers. */
  readonly source: ReadAhead;
  /** See {@link Codec.waiting}. */
  waiting: Promise<void> | undefined;
  readonly #input: Feed;
  readonly #minInputSize: number;
  readonly #maxSlots: number;
  readonly #budget = memoryBudget();
  readonly #slots: Slot<Result>[] = [];
  readonly #buffers = new PieceBuffers();
  #scout: PushedStream | undefined;
  #isStarted = false;
  #wake: (() => void) | undefined;

  constructor(
    { input, minInputSize }: Sharing,
    pool: Pick<Pool<keyof PieceTasks>, "capacity" | "close">,
    scout: Scout<Result>,
  ) {
    this.#input = input;
    this.#minInputSize = minInputSize;
    this.#maxSlots = pool.capacity;
    this.#scout = new PushedStream(
      scout((piece) => this.#slots.push({ piece, state: "found" })),
      {},
    );
    this.source = new ReadAhead(
      input,
      (chunk) => this.#look(chunk),
      () => {
        this.giveUp();
        return pool.close();
      },
    );
  }

  /** The result for `key`, if there is a good one. It is borrowed until the next call. */
  *take(key: number): Steps<Result | undefined> {
    this.#isStarted = true;
    for (;;) {
      while (this.#slots[0]?.piece.key < key) this.#buffers.giveBack(this.#slots.shift()?.result?.bytes);
      const isReading = this.#keepBusy();
      const slot = this.#slots.at(0);
      if (slot ? slot.piece.key > key || slot.state !== "started" : !isReading) break;
      this.waiting = new Promise((resolve) => {
        this.#wake = resolve;
      });
      yield NO_BYTES;
    }
    return this.#slots[0]?.piece.key === key ? this.#slots[0].result : undefined;
  }

  /** Leaves the rest of the stream to the codec. */
  giveUp(): void {
    this.#scout?.fail(undefined);
    this.#scout = undefined;
    this.#slots.length = 0;
    this.#buffers.clear();
  }

  #look(chunk: Uint8Array | null): void {
    try {
      if (chunk) this.#scout?.add(chunk);
      if (!chunk || this.#scout?.step() === "done") this.#scout = undefined;
    } catch {
      this.#scout = undefined;
    }
    this.#onProgress();
  }

  #onProgress(): void {
    this.waiting = undefined;
    this.#wake?.();
    if (this.#isStarted) this.#keepBusy();
  }

  /** Starts the pieces that there is room for, and reads on if more are wanted. Says whether it is reading. */
  #keepBusy(): boolean {
    let cost = 0;
    for (const slot of this.#slots.slice(0, this.#maxSlots)) {
      cost += costOf(slot.piece.end - slot.piece.start, slot.piece.maxSize);
      if (cost > this.#budget) return false;
      if (slot.state === "found") this.#start(slot);
    }
    if (!this.#scout || this.#slots.length >= this.#maxSlots || cost + this.source.heldSize > this.#budget)
      return false;
    void this.source.readMore();
    return true;
  }

  #start(slot: Slot<Result>): void {
    const isWorthwhile = slot.piece.decode && (this.#input.size ?? this.#input.position) >= this.#minInputSize;
    slot.state = isWorthwhile ? "started" : "settled";
    if (!isWorthwhile) return;
    const settle = (result: Result | undefined) => {
      Object.assign(slot, { state: "settled", result });
      this.#onProgress();
    };
    this.#send(slot.piece).then(settle, () => settle(undefined));
  }

  /** It also rejects if there is no memory for the piece. */
  async #send({ start, end, maxSize, decode }: Piece<Result>): Promise<Result | undefined> {
    const buffer = this.#buffers.take(end - start, maxSize);
    return this.source.copyTo(buffer.bytes, start) ? decode?.({ ...buffer, offset: start }) : undefined;
  }
}

/** Consumes the input up to `position`. */
export function* skipTo(input: Input, position: number): Steps<void> {
  for (;;) {
    input.toss(Math.min(position - input.position, input.available));
    if (input.position === position) return;
    yield "needs-input";
  }
}
