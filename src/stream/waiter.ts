import type { MaybePromise } from "../base/arguments.js";

/** What a {@link Waiter} waits for. */
export interface Stoppable {
  onStop(listener: (error: unknown) => void): () => void;
  fail(error: unknown): Promise<never>;
}

/** Lets one read at a time wait for a place in a stream, which a Feed shares with its slices. */
export class Waiter {
  /** Ends the wait that is under way. */
  #resolve: ((outcome?: Promise<never>) => void) | undefined;
  /** The last one to wait. It is most often the next one too, and listening anew costs more than a small chunk does. */
  #feed: Stoppable | undefined;
  #stopListening: (() => void) | undefined;

  get isBusy(): boolean {
    return this.#resolve !== undefined;
  }

  /**
   * Calls `attempt` after each promise, starting with `first`, until it gives none. None of them may reject. A stop
   * ends the wait at once, since the source may never answer, and no more is attempted.
   */
  wait(feed: Stoppable, first: Promise<void>, attempt: () => MaybePromise<void>): Promise<void> {
    if (feed !== this.#feed) this.#listenTo(feed);
    return new Promise((resolve) => {
      const proceed = () => {
        const pending = this.#resolve === resolve && attempt();
        if (this.#resolve !== resolve) return;
        if (pending) void pending.then(proceed);
        else this.#end()?.();
      };
      this.#resolve = resolve;
      void first.then(proceed);
    });
  }

  #listenTo(feed: Stoppable): void {
    this.#stopListening?.();
    this.#feed = feed;
    this.#stopListening = feed.onStop((error) => this.#end()?.(feed.fail(error)));
  }

  /** Gives the function that answers the read, if one was waiting. */
  #end() {
    const resolve = this.#resolve;
    this.#resolve = undefined;
    return resolve;
  }
}
