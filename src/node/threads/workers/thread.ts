import type { Worker } from "node:worker_threads";
import { type Answer, type Argument, buffersOf, type Call, type Idle, READY, type Result } from "./messages.js";
import type { Tasks } from "./tasks.js";

/** One worker. It keeps the process alive only while it is working, and not while it waits for input. */
export class Thread {
  readonly ready: Promise<unknown>;
  readonly #worker: Worker;
  readonly #unanswered = new Map<number, { resolve(result: never): void; reject(error: unknown): void }>();
  #nextId = READY;
  #failure: Error | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    this.ready = this.#expectAnswer();
    worker.on("message", (message: Answer | Idle) => {
      if ("id" in message) this.#settle(message);
      else if (message.idleAfter === this.#nextId - 1 && !this.#failure) worker.unref();
    });
    worker.on("error", (cause) => this.#fail(new Error(`a worker thread failed: ${cause}`, { cause })));
    worker.on("exit", () => this.#fail(new Error("a worker thread has ended")));
  }

  async call<Name extends keyof Tasks>(name: Name, argument: Argument<Name>): Promise<Result<Name>> {
    if (this.#failure) throw this.#failure;
    this.#worker.postMessage({ id: this.#nextId, name, argument } satisfies Call, buffersOf(argument));
    this.#worker.ref();
    return this.#expectAnswer();
  }

  async end(): Promise<void> {
    this.#fail(new Error("a worker thread has been ended"));
    this.#worker.ref();
    await this.#worker.terminate();
  }

  #expectAnswer(): Promise<never> {
    return new Promise((resolve, reject) => this.#unanswered.set(this.#nextId++, { resolve, reject }));
  }

  #settle(answer: Answer): void {
    const caller = this.#unanswered.get(answer.id);
    if (!caller) return;
    this.#unanswered.delete(answer.id);
    if ("error" in answer) caller.reject(answer.error);
    else caller.resolve(answer.result as never);
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    for (const id of this.#unanswered.keys()) this.#settle({ id, error });
  }
}
