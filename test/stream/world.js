// All that happens around one random chain: its dice, the troubles that befall it, and what must be given back.
import { getEventListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { gunzip, Reader, unzstd } from "millrace";
import { seededRandom } from "../support/random.js";
import { rleBlock, zstdFrame } from "../support/zstd-builder.js";

const OTHER_GZIP = gzipSync(new Uint8Array(100_000).fill(0xdd));
const OTHER_ZSTD = zstdFrame([rleBlock(0xdd, 100_000)]);

export class World {
  /** What was chosen and done, for the report of a failure. */
  trace = [];
  /** Hears before a Reader is closed, since its views then expire. */
  beforeClose = () => {};
  /** The Readers and TarReaders, from the source upwards. */
  #readers = [];
  #controllers = [];
  /** That of the topmost Reader, or of the one that it is a part of. */
  #topController;
  #nextController;
  #reason = new Error("a trouble of the test's making");
  #calm;
  #isTroubled = false;
  #promises = [];
  #duties = [];
  #isOver = false;
  /** Whether each link closes the one that it reads from. */
  #isUnbroken = true;

  constructor(seed, newPath) {
    this.random = seededRandom(seed);
    this.newPath = newPath;
    this.#calm = this.pick([5, 15, 40, 100, Infinity]);
  }

  chance = (oneIn) => this.random(oneIn) === 0;
  pick = (list) => list[this.random(list.length)];

  choose(table) {
    const name = this.pick(Object.keys(table));
    this.trace.push(name);
    return table[name];
  }

  /** The options of the next Reader to be kept. */
  options(source) {
    const bufferSize = this.pick([undefined, undefined, 4096, 70_000]);
    const leaveOpen = source instanceof Reader && this.chance(5);
    if (leaveOpen) this.#isUnbroken = false;
    this.#nextController = undefined;
    if (this.chance(2)) {
      const isShared = this.#controllers.length > 0 && this.chance(3);
      this.#nextController = isShared ? this.pick(this.#controllers) : new AbortController();
      this.#controllers.push(this.#nextController);
    }
    return { bufferSize, leaveOpen, signal: this.#nextController?.signal };
  }

  /** packTar closes only what it has begun to read. */
  keepPack(reader) {
    this.#isUnbroken = false;
    return this.keep(reader);
  }

  keep(reader) {
    this.#topController = this.#nextController;
    this.#readers.push(reader);
    return reader;
  }

  /** A Reader that does not close all that lies beneath it. */
  keepPart(reader) {
    this.#isUnbroken = false;
    this.#readers.push(reader);
    return reader;
  }

  /** A promise of the library's, which must settle. Troubles may come while it is pending. */
  async call(promise) {
    this.#watch(promise);
    await this.someTime();
    this.#meddle();
    return promise;
  }

  async someTime() {
    if (this.chance(6)) await nextTurn();
    else for (let ticks = this.random(6); ticks > 0; ticks--) await undefined;
  }

  /** What the user's code does when the library calls it. */
  callback = () => {
    this.#meddle();
    if (this.#strikes(4, "throw")) throw this.#reason;
  };

  /** Whether a source or sink goes quiet for good. Stopping the top of the chain alone must then end the wait. */
  stalls(mustAbort = false) {
    if ((mustAbort && !this.#topController) || !this.#strikes(4, "stall")) return false;
    const aborts = mustAbort || this.chance(2);
    const stopTop = () => {
      if (this.#isOver) return;
      if (aborts && this.#topController) this.#topController.abort(this.#reason);
      else this.#close(this.#readers.at(-1));
      // The chain may still be growing, on bytes that came earlier.
      setImmediate(stopTop);
    };
    setImmediate(stopTop);
    return true;
  }

  /** Whether `error` is what the troubles so far may cause. */
  explains(error) {
    const isClosed = error instanceof TypeError && /is closed/.test(error.message);
    return this.#isTroubled && (error === this.#reason || isClosed);
  }

  atEnd(duty, isDone) {
    this.#duties.push([duty, isDone]);
  }

  /** Closes no more than a user must, in any order, and waits for every promise. */
  async end(hasFailed) {
    this.#isOver = true;
    if (this.#isUnbroken) this.#readers = hasFailed ? [] : this.#readers.slice(-1);
    while (this.#readers.length > 0) this.#close(...this.#readers.splice(this.random(this.#readers.length), 1));
    await Promise.all(this.#promises);
    for (const { signal } of this.#controllers) {
      this.atEnd("a signal has no listener", () => getEventListeners(signal, "abort").length === 0);
    }
  }

  get undone() {
    return this.#duties.filter(([, isDone]) => !isDone()).map(([duty]) => duty);
  }

  #meddle() {
    if (this.#controllers.length > 0 && this.#strikes(1, "abort")) this.pick(this.#controllers).abort(this.#reason);
    if (this.#readers.length > 0 && this.#strikes(2, "close")) this.#close(this.pick(this.#readers));
    if (!this.chance(8)) return;
    gunzip(OTHER_GZIP);
    unzstd(OTHER_ZSTD);
  }

  #close(reader) {
    this.beforeClose(reader);
    this.#watch(reader.close());
  }

  #watch(promise) {
    this.#promises.push(promise.catch(() => {}));
  }

  #strikes(rarity, trouble) {
    if (this.#isOver || this.#calm === Infinity || !this.chance(this.#calm * rarity)) return false;
    this.trace.push(`(${trouble})`);
    this.#isTroubled = true;
    return true;
  }
}
