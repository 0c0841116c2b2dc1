// The threads of one operation: the calling thread, and workers for the rest of the count.
import { pause } from "../../../base/pace.js";
import type { Work } from "../../../base/work.js";
import type { Argument, Result } from "./messages.js";
import type { PieceTasks } from "./tasks.js";
import { type Kernels, Thread } from "./thread.js";

/** How long the calling thread works on a piece before it hears the workers' answers, and serves its consumer. */
const MAX_BLOCKING_MS = 1;
/** Beside a piece that takes longer than this, the wait for the next one does not count. */
const QUICK_PIECE_MS = 100;

interface Job<Name extends keyof PieceTasks> {
  readonly argument: Argument<Name>;
  resolve(result: Result<Name> | undefined): void;
  reject(error: unknown): void;
}

/**
 * Runs one task on many pieces, oldest first. The calling thread takes its share, in short steps between its other work,
 * so a count of threads never takes more cores than that. Workers start as work comes, and all end with `close`.
 */
export class Pool<Name extends keyof PieceTasks> {
  /** How many pieces keep it busy: for each thread one in work and one that is next, and one whose output is in use. */
  readonly capacity: number;
  readonly #name: Name;
  readonly #task: (argument: Argument<Name>) => Work<Result<Name>>;
  readonly #kernels: Kernels;
  readonly #maxWorkers: number;
  readonly #queue: Job<Name>[] = [];
  /** How many pieces each worker has. */
  readonly #loads = new Map<Thread, number>();
  #isWorkingHere = false;
  #arePiecesQuick = false;
  #isClosed = false;

  /** `task` is what the workers know as `name`. */
  constructor(name: Name, task: PieceTasks[Name], kernels: Kernels, count: number) {
    this.capacity = count > 1 ? 2 * count + 1 : 1;
    this.#name = name;
    this.#task = task as never;
    this.#kernels = kernels;
    this.#maxWorkers = count - 1;
  }

  /** The arrays in `argument` may be moved to a worker. Once the pool is closed, it may give nothing. */
  run(argument: Argument<Name>): Promise<Result<Name> | undefined> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ argument, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#dispatch();
    await Promise.all(Array.from(this.#loads.keys(), (worker) => worker.end()));
  }

  #dispatch(): void {
    if (this.#isClosed) for (const job of this.#queue.splice(0)) job.resolve(undefined);
    while (this.#queue.length > 0) {
      const worker = this.#workerWith(0) ?? (this.#isWorkingHere ? this.#spareWorker() : undefined);
      if (!worker && this.#isWorkingHere) return;
      void this.#start(this.#queue.shift() as Job<Name>, worker);
    }
  }

  async #start(job: Job<Name>, worker: Thread | undefined): Promise<void> {
    const start = Date.now();
    await (worker ? this.#runOn(worker, job) : this.#runHere(job)).catch(job.reject);
    this.#arePiecesQuick = Date.now() - start < QUICK_PIECE_MS;
    this.#dispatch();
  }

  #workerWith(load: number): Thread | undefined {
    for (const [worker, pieces] of this.#loads) if (pieces === load && !worker.hasEnded) return worker;
    return undefined;
  }

  /** A second piece spares a worker the wait for this thread. A slow one is left for whichever is free first. */
  #spareWorker(): Thread | undefined {
    if (this.#loads.size < this.#maxWorkers) return new Thread(this.#kernels);
    return this.#arePiecesQuick ? this.#workerWith(1) : undefined;
  }

  async #runOn(worker: Thread, job: Job<Name>): Promise<void> {
    const addLoad = (change: number) => this.#loads.set(worker, (this.#loads.get(worker) ?? 0) + change);
    addLoad(1);
    try {
      if (await worker.hasStarted) job.resolve(await worker.call(this.#name, job.argument));
      else this.#queue.unshift(job);
    } finally {
      addLoad(-1);
    }
  }

  async #runHere(job: Job<Name>): Promise<void> {
    const work = this.#task(job.argument);
    this.#isWorkingHere = true;
    try {
      // The caller may have more pieces to hand out first.
      for (let turn = pause(0); ; turn = pause(MAX_BLOCKING_MS)) {
        if (turn) await turn;
        const step = this.#isClosed ? work.return(undefined as never) : work.next();
        if (step.done) return job.resolve(step.value);
      }
    } finally {
      this.#isWorkingHere = false;
    }
  }
}
