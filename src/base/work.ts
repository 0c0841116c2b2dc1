/** Long synchronous work, which yields wherever other work could have a turn. */
export type Work<Result> = Generator<void, Result, void>;

/** Does all of `work` at once. */
export function runToEnd<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
