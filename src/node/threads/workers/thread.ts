import type { Worker } from "node:worker_threads";
import source from "../../../../build/worker-source.js";
import type { Compression } from "../../../archive/formats.js";
import { type Answer, type Argument, buffersOf, type Call, type Idle, READY, type Result } from "./messages.js";
import type { Tasks } from "./tasks.js";

export type Kernels = Compression["kernels"];

/**
 * A script in a string survives any bundler. The host's flags and preloads are not for it. Nor is the host's output:
 * joining that would make a pipe non-blocking, for every process that shares it.
 */
const WORKER_OPTIONS = { eval: true, execArgv: [], env: {}, stdout: true, stderr: true };

/** One worker. It keeps the process alive only while it is working, and not while it waits for input. */
export class Thread {
  /** Settles once it can be called, or is known never to be. */
  readonly hasStarted: Promise<boolean>;
  #worker: Worker | undefined;
  readonly #unanswered = new Map<number, { resolve(result: never): void; reject(error: unknown): void }>();
  #nextId = READY;
  #failure: Error | undefined;

  constructor(kernels: Kernels) {
    this.hasStarted = this.#start(kernels)
      .catch((error) => this.#fail(error))
      .then(() => !this.hasEnded);
  }

  get hasEnded(): boolean {
    return this.#failure !== undefined;
  }

  async call<Name extends keyof Tasks>(name: Name, argument: Argument<Name>): Promise<Result<Name>> {
    if (this.#failure) throw this.#failure;
    const worker = this.#worker as Worker;
    worker.postMessage({ id: this.#nextId, name, argument } satisfies Call, buffersOf(argument));
    worker.ref();
    return this.#expectAnswer();
  }

  async end(): Promise<void> {
    this.#fail(new Error("a worker thread has been ended"));
    this.#worker?.ref();
    await this.#worker?.terminate();
  }

  async #start(kernels: Kernels): Promise<void> {
    // A call that is never answered would be a hang.
    if (process.versions.deno) throw new Error("Deno loses some messages that move a buffer");
    const { Worker } = await import("node:worker_threads");
    if (this.hasEnded) return;
    const modules = Object.entries(kernels).map(([name, kernel]) => [name, kernel.module]);
    const worker = new Worker(source, { ...WORKER_OPTIONS, workerData: Object.fromEntries(modules) });
    this.#worker = worker;
    worker.on("message", (message: Answer | Idle) => {
      if ("id" in message) this.#settle(message);
      else if (message.idleAfter === this.#nextId - 1 && !this.#failure) worker.unref();
    });
    worker.on("error", (cause) => this.#fail(new Error(`a worker thread failed: ${cause}`, { cause })));
    worker.on("exit", () => this.#fail(new Error("a worker thread has ended")));
    await this.#expectAnswer();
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
