import source from "../../../../build/worker-source.js";
import type { Compression } from "../../../archive/formats.js";
import type { Argument, Result } from "./messages.js";
import type { Tasks } from "./tasks.js";
import { Thread } from "./thread.js";

/**
 * A script in a string survives any bundler. The host's flags and preloads are not for it. Nor is the host's output:
 * joining that would make a pipe non-blocking, for every process that shares it.
 */
const WORKER_OPTIONS = { eval: true, execArgv: [], env: {}, stdout: true, stderr: true };

/** Deno loses some messages that move a buffer, and a call that is never answered would be a hang. */
const CAN_USE_WORKERS = !process.versions.deno;

/** The workers of one operation. They start as work comes, up to `size` of them, and all end with `close`. */
export class Pool {
  readonly size: number;
  isClosed = false;
  readonly #kernels: Compression["kernels"];
  readonly #threads: Thread[] = [];
  readonly #idle: Thread[] = [];
  readonly #waiting: ((thread: Thread | undefined) => void)[] = [];
  #started = 0;
  #starting = 0;
  #failed = 0;

  constructor(size: number, kernels: Compression["kernels"]) {
    this.size = size;
    this.#kernels = kernels;
  }

  /** A worker for the caller alone, once one is free. There is none where workers cannot start, or after `close`. */
  take(): Promise<Thread | undefined> {
    const taken = new Promise<Thread | undefined>((resolve) => this.#waiting.push(resolve));
    const isShort = this.#waiting.length > this.#idle.length + this.#starting;
    if (isShort && this.#started < this.size && !this.isClosed && CAN_USE_WORKERS) void this.#start();
    this.#serve();
    return taken;
  }

  /** Runs a task on the next free worker. If there is none, it gives nothing, and leaves the argument untouched. */
  async run<Name extends keyof Tasks>(name: Name, argument: Argument<Name>): Promise<Result<Name> | undefined> {
    const thread = await this.take();
    if (!thread) return undefined;
    try {
      return await thread.call(name, argument);
    } finally {
      this.#idle.push(thread);
      this.#serve();
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.#serve();
    await Promise.all(this.#threads.map((thread) => thread.end()));
  }

  async #start(): Promise<void> {
    this.#started++;
    this.#starting++;
    try {
      const { Worker } = await import("node:worker_threads");
      if (this.isClosed) return;
      const modules = Object.entries(this.#kernels).map(([name, kernel]) => [name, kernel.module]);
      const thread = new Thread(new Worker(source, { ...WORKER_OPTIONS, workerData: Object.fromEntries(modules) }));
      this.#threads.push(thread);
      await thread.ready;
      this.#idle.push(thread);
    } catch {
      this.#failed++;
    }
    this.#starting--;
    this.#serve();
  }

  #serve(): void {
    const isHopeless = this.isClosed || this.#failed === this.#started;
    while (this.#waiting.length > 0 && (isHopeless || this.#idle.length > 0)) {
      this.#waiting.shift()?.(isHopeless ? undefined : this.#idle.pop());
    }
  }
}
