// Turns what a walk finds into the bytes of a tar archive. Files are read straight into the buffer that is handed on.

import { type BigIntStats, closeSync, constants, fstatSync, openSync, readlinkSync, readSync } from "node:fs";
import { sep } from "node:path";
import { BLOCK_SIZE } from "../../abi/tar.js";
import { KIB } from "../../base/bytes.js";
import { CodecError } from "../../base/errors.js";
import { pause } from "../../base/pace.js";
import { DEFAULT_BUFFER_SIZE } from "../../stream/options.js";
import { entryError } from "../files/failure.js";
import { probeDisk } from "../files/real-path.js";
import { type BytePath, hasCode, isSameFile, toFsPath, toText } from "../files/system.js";
import { HeaderMaker } from "./headers.js";
import type { Outputs } from "./outputs.js";
import type { PackDirectoryOptions } from "./pack-options.js";
import { type Item, Walk } from "./walk.js";

/** A file up to this size is read whole before its entry counts, so a failure leaves no trace of it. */
const CHUNK_SIZE = DEFAULT_BUFFER_SIZE;

/** Room for two paths of the greatest length that any system has: 32,767 UTF-16 units, on Windows. */
const MAX_HEADER_SIZE = 200 * KIB;

/** Closes the file of a Reader that was dropped in the middle of it. */
const abandoned = /* @__PURE__ */ new FinalizationRegistry(closeSync);

/** A file that is larger than a chunk, and whose header has been written. */
interface OpenFile {
  readonly descriptor: number;
  readonly stats: BigIntStats;
}

export class Packer {
  /** Hears of each entry's path, as the entry begins. */
  onEntry: ((path: string) => void) | undefined;
  /** Less than a chunk is in it when an entry begins, and one entry adds at most a chunk and its header. */
  readonly #buffer = new Uint8Array(2 * CHUNK_SIZE + MAX_HEADER_SIZE);
  #length = 0;
  /** The first name of each file that has several. */
  readonly #linked = new Map<string, BytePath>();
  readonly #options: PackDirectoryOptions;
  readonly #outputs: Outputs;
  readonly #headers: HeaderMaker;
  readonly #openFlags: number;

  constructor(options: PackDirectoryOptions, outputs: Outputs) {
    this.#options = options;
    this.#outputs = outputs;
    this.#headers = new HeaderMaker(options);
    // A symlink or a FIFO may have taken a file's place since it was looked at.
    this.#openFlags = constants.O_RDONLY | constants.O_NONBLOCK | (options.dereference ? 0 : constants.O_NOFOLLOW);
  }

  /** Borrowed chunks of the archive. */
  async *chunks(directory: BytePath): AsyncGenerator<Uint8Array> {
    const { paths, filter } = this.#options;
    const walk = new Walk(this.#options);
    walk.start(directory, paths, (path, name) => this.#warn("ABSOLUTE_PATH", `"${path}" is stored as "${name}"`));
    try {
      for (let item = walk.next(); item; item = walk.next()) {
        const pending = pause();
        if (pending) await pending;
        // A Reader that is closed can end this loop only where it yields.
        if (pending || this.#length >= CHUNK_SIZE) yield this.#take();
        const stats = walk.isExcluded(item) ? undefined : this.#look(walk, item);
        if (!stats || this.#outputs.has(stats)) continue;
        if (filter) {
          const verdict = await filter(toText(item.name), stats);
          if (!verdict && verdict !== undefined) continue;
        }
        const large = this.#add(walk, item, stats);
        if (large) yield* this.#copy(item, large);
      }
    } catch (error) {
      yield this.#take();
      throw error;
    }
    this.#addZeros(2 * BLOCK_SIZE);
    yield this.#take();
  }

  #look(walk: Walk, item: Item): BigIntStats | undefined {
    try {
      return walk.stat(item);
    } catch (error) {
      return this.#fail(item, error);
    }
  }

  /** Adds an entry; of a large file only the header. */
  #add(walk: Walk, item: Item, stats: BigIntStats): OpenFile | undefined {
    if (stats.isSocket()) return this.#warn("SKIPPED", `"${toText(item.name)}" is a socket, which tar cannot hold`);
    const start = this.#length;
    let file: OpenFile | "grown" | undefined;
    try {
      if (stats.isDirectory()) walk.enter(item, stats);
      if (stats.isFile()) file = this.#addFile(item, stats);
      else this.#addHeader(item, stats, stats.isSymbolicLink() ? targetOf(item) : "");
    } catch (error) {
      this.#length = start;
      return this.#fail(item, error);
    }
    this.onEntry?.(toText(item.name) + (stats.isDirectory() ? "/" : ""));
    return file === "grown" ? this.#warnOfChange(item) : file;
  }

  #addFile(item: Item, seen: BigIntStats): OpenFile | "grown" | undefined {
    const first = seen.nlink > 1 ? this.#linked.get(identityOf(seen)) : undefined;
    if (first) return this.#addHeader(item, seen, first);
    const descriptor = openSync(toFsPath(item.path), this.#openFlags);
    let large: OpenFile | undefined;
    try {
      // An editor saves by renaming a new file over the old one.
      const opened = fstatSync(descriptor, { bigint: true });
      const stats = isSameFile(opened, seen) ? seen : opened;
      if (!opened.isFile()) throw Object.assign(new Error("it is no longer a file"), { code: "EINVAL" });
      const size = Number(stats.size);
      this.#addHeader(item, stats, "");
      if (size > CHUNK_SIZE) {
        large = { descriptor, stats };
        return large;
      }
      // Asking for a byte more tells whether it has grown.
      const count = this.#read(descriptor, size, 1);
      if (count < size) throw shrunk(item, size);
      this.#finishFile(item, stats);
      return count > size ? "grown" : undefined;
    } finally {
      if (!large) closeSync(descriptor);
    }
  }

  async *#copy(item: Item, { descriptor, stats }: OpenFile): AsyncGenerator<Uint8Array> {
    let left = Number(stats.size);
    let failure: unknown;
    let hasChanged = false;
    abandoned.register(this, descriptor, this);
    try {
      while (left > 0 && !failure) {
        if (this.#length >= CHUNK_SIZE) yield this.#take();
        const pending = pause();
        if (pending) await pending;
        const [start, wanted] = [this.#length, Math.min(left, CHUNK_SIZE)];
        try {
          if (this.#read(descriptor, wanted, 0) < wanted) throw shrunk(item, Number(stats.size));
        } catch (error) {
          failure = error;
        }
        left -= this.#length - start;
      }
      const now = failure ? stats : fstatSync(descriptor, { bigint: true });
      hasChanged = now.size !== stats.size || now.mtimeNs !== stats.mtimeNs;
    } finally {
      abandoned.unregister(this);
      closeSync(descriptor);
    }
    if (!failure) {
      this.#finishFile(item, stats);
      if (hasChanged) this.#warnOfChange(item);
      return;
    }
    // The header has gone out, so the archive stays whole only if as many bytes follow as it states.
    this.#fail(item, failure, "; the rest of it is stored as zeros");
    for (left += paddingOf(Number(stats.size)); left > 0; left -= CHUNK_SIZE) {
      yield this.#take();
      await pause();
      this.#addZeros(Math.min(left, CHUNK_SIZE));
    }
  }

  /** Appends up to `size` bytes of a file. It tries for `extra` more, which count in the result but are not kept. */
  #read(descriptor: number, size: number, extra: number): number {
    const start = this.#length;
    let done = 0;
    do {
      const count = readSync(descriptor, this.#buffer, start + done, size + extra - done, null);
      if (count === 0) break;
      done += count;
      this.#length = start + Math.min(done, size);
    } while (done < size);
    return done;
  }

  #finishFile({ name }: Item, stats: BigIntStats): void {
    this.#addZeros(paddingOf(Number(stats.size)));
    if (stats.nlink > 1) this.#linked.set(identityOf(stats), name);
  }

  #addHeader({ name }: Item, stats: BigIntStats, linkPath: BytePath): undefined {
    const header = this.#headers.make(name, stats, linkPath);
    this.#buffer.set(header, this.#length);
    this.#length += header.length;
  }

  #addZeros(count: number): void {
    this.#buffer.fill(0, this.#length, this.#length + count);
    this.#length += count;
  }

  #take(): Uint8Array {
    const chunk = this.#buffer.subarray(0, this.#length);
    this.#length = 0;
    return chunk;
  }

  /** It returns only if the rest are to be packed. */
  #fail({ path, name, parent }: Item, error: unknown, outcome = ""): undefined {
    // A symlink that leads nowhere gives the same code, but is still there.
    if (parent && hasCode(error, "ENOENT", "ENOTDIR") && typeof probeDisk(path) !== "string") {
      return this.#warn("SKIPPED", `"${toText(name)}" was removed before it could be read`);
    }
    const failure = entryError(error, "pack", toText(name), toText(path));
    if (!this.#options.onError) throw failure;
    failure.message += outcome;
    this.#options.onError(failure);
  }

  #warnOfChange({ name }: Item): undefined {
    this.#warn("FILE_CHANGED", `"${toText(name)}" changed while it was read; it is stored with the size that it had`);
  }

  #warn(code: string, message: string): undefined {
    this.#options.onWarning?.({ code, format: "tar", offset: 0, message });
  }
}

const paddingOf = (size: number) => (BLOCK_SIZE - (size % BLOCK_SIZE)) % BLOCK_SIZE;

/** The time of birth tells a new file from a removed one whose number it has been given. */
const identityOf = ({ dev, ino, birthtimeNs }: BigIntStats) => `${dev}:${ino}:${birthtimeNs}`;

const targetOf = ({ path }: Item) => readlinkSync(toFsPath(path), "latin1").replaceAll(sep, "/");

function shrunk({ name }: Item, size: number): CodecError {
  const message = `"${toText(name)}" shrank while it was read, and has fewer than its stated ${size} bytes`;
  return new CodecError("TRUNCATED", message, { format: "tar" });
}
