import type { MaybePromise } from "../base/arguments.js";

/** What a {@link Lifetime} looks after. */
export interface Resources {
  /** Lets go of the source, so that a file or socket closes. It comes once. */
  release(): MaybePromise<void>;
  /** Gives memory up for other streams to use. It comes once no more is made, whenever nobody may be looking at it. */
  free(): void;
}

/** Why something has stopped. Anything can be thrown, `undefined` too. */
export interface Failure {
  readonly error: unknown;
}

type StopListener = (error: unknown) => void;

const ignore = () => {};

/**
 * How a Feed ends. There is one rule: a stop makes reads fail and releases the source at once, but memory is freed only
 * when no view of it is held.
 */
export class Lifetime {
  readonly #resources: Resources;
  /** The Feed whose bytes these are, for a slice. That one does not know its slices, so they can be dropped unclosed. */
  readonly #outer: Lifetime | undefined;
  #failure: Failure | undefined;
  #releasing: Promise<void> | undefined;
  #listeners: Set<StopListener> | undefined;
  /** Each ends a subscription, to something that may far outlive this Feed. */
  #subscriptions: (() => void)[] = [];
  #isComplete = false;
  #isSpent = false;
  #views = 0;

  constructor(resources: Resources, outer?: Lifetime) {
    this.#resources = resources;
    this.#outer = outer;
  }

  /** Why it has stopped, if it has. */
  get failure(): Failure | undefined {
    return this.#failure ?? (this.#isComplete ? undefined : this.#outer?.failure);
  }

  get isComplete(): boolean {
    return this.#isComplete;
  }

  /** Tells `listener` of a stop that is still to come. Gives the function that stops listening. */
  onStop(listener: StopListener): () => void {
    this.#listeners ??= new Set();
    this.#listeners.add(listener);
    const leaveOuter = this.#outer?.onStop((error) => this.interrupt(error));
    return () => {
      this.#listeners?.delete(listener);
      leaveOuter?.();
    };
  }

  /** Stops when something else does, until it is complete or released. `subscribe` is such as another's `onStop`. */
  follow(subscribe: (listener: StopListener) => () => void): void {
    this.#subscriptions.push(subscribe((error) => this.interrupt(error)));
    if (this.#isComplete || this.#releasing) this.#unsubscribe();
  }

  /** Says that all its bytes have been consumed. What happens elsewhere no longer concerns it. */
  complete(): void {
    this.#isComplete = true;
    this.#unsubscribe();
  }

  /** A stop that comes from elsewhere. */
  interrupt(error: unknown): void {
    if (!this.#isComplete) void this.stop(error);
  }

  /** Makes the first such `error` the answer to every read. A failure to close would hide it, and so is ignored. */
  stop(error: unknown): Promise<void> {
    return this.#stop(error).catch(ignore);
  }

  /** Releases the source. Unless it was complete, reading then fails: as `why` did, or with a `TypeError` that says it. */
  close(why: string | Failure): Promise<void> {
    if (this.#releasing) return this.#releasing.catch(ignore);
    return this.#isComplete ? this.#release() : this.#stop(typeof why === "string" ? new TypeError(why) : why.error);
  }

  /** Says that someone may be looking at its memory, until `letGo`. */
  hold(): void {
    if (this.#views++ === 0) this.#outer?.hold();
  }

  letGo(): void {
    if (--this.#views > 0) return;
    this.#outer?.letGo();
    if (this.#isSpent) this.#resources.free();
  }

  /** Says that it will make no more bytes. */
  spend(): void {
    this.#isSpent = true;
    if (this.#views === 0) this.#resources.free();
  }

  #stop(error: unknown): Promise<void> {
    if (this.#failure) return this.#release();
    this.#failure = this.failure ?? { error };
    const releasing = this.#release();
    for (const listener of this.#listeners ?? []) listener(this.#failure.error);
    return releasing;
  }

  #release(): Promise<void> {
    if (this.#releasing) return this.#releasing;
    this.#unsubscribe();
    // Releasing can come back here by way of the source, so the promise must exist before it begins.
    let settle!: (released: MaybePromise<void>) => void;
    this.#releasing = new Promise((resolve) => {
      settle = resolve;
    });
    try {
      settle(this.#resources.release());
    } catch (error) {
      settle(Promise.reject(error));
    }
    this.spend();
    return this.#releasing;
  }

  #unsubscribe(): void {
    while (this.#subscriptions.length > 0) this.#subscriptions.pop()?.();
  }
}
