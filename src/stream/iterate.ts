import { isPromise, type MaybePromise } from "../base/arguments.js";

/**
 * An async iterator over what `next` gives before `null`. Unlike a generator, it costs one promise a step, and leaving
 * it calls `close` even before the first step or in the middle of one.
 */
export function iterate<T>(next: () => MaybePromise<T | null>, close: () => Promise<void>): AsyncIterableIterator<T> {
  return {
    next() {
      const value = next();
      return isPromise(value) ? value.then(resultOf) : Promise.resolve(resultOf(value));
    },
    async return() {
      await close();
      return resultOf<T>(null);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function resultOf<T>(value: T | null): IteratorResult<T> {
  return value === null ? { done: true, value: undefined } : { done: false, value };
}
