import type { MaybePromise } from "../base/arguments.js";

/** What a {@link Waiter} waits for. */
export interface Stoppable {
  onStop(listener: (error: unknown) => void): () => void;
  fail(error: unknown): Promise<never>;
}

/** Lets one read at a time wait for a place in a stream, which a Feed shares with its slices. */
export class Waiter {
  isBusy = false;

  /**
   * Calls `attempt` after each promise, starting with `first`, until it gives none. None of them may reject. A stop
   * ends the wait at once, since the source may never answer, and no more is attempted.
   */
  wait(feed: Stoppable, first: Promise<void>, attempt: () => MaybePromise<void>): Promise<void> {
    return new Promise((resolve) => {
      let isOver = false;
      const end = () => {
        isOver = true;
        this.isBusy = false;
        stopListening();
      };
      const stopListening = feed.onStop((error) => {
        end();
        resolve(feed.fail(error));
      });
      const proceed = () => {
        const pending = isOver ? undefined : attempt();
        if (isOver) return;
        if (pending) return void pending.then(proceed);
        end();
        resolve();
      };
      this.isBusy = true;
      void first.then(proceed);
    });
  }
}
