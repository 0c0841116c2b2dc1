import {
  closeSync,
  fchmodSync,
  fstatSync,
  futimesSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { takeView } from "../codec/input.js";
import { PERMISSION_BITS, temporaryName, writeFully } from "../node/files/system.js";
import type { Feed } from "../stream/feed.js";
import { withInterrupt } from "./interrupt.js";
import { status, stdout } from "./terminal.js";

export interface OutputOptions {
  /** A file, or standard output if it is `undefined` or "-". */
  path: string | undefined;
  /** Whether binary data may go to a terminal. */
  force: boolean;
  /** Whether a symlink at `path` is written through, the default, or replaced. */
  followsLink?: boolean;
  /** A file whose permissions and time the output takes. */
  like?: Stats;
  /** Hears of the file that is being written, which must not be read into itself. */
  onOpen?: (stats: Stats) => void;
}

/** Control characters other than white space, which could also reprogram the terminal. */
const isBinary = (chunk: Uint8Array) => chunk.some((byte) => byte < 0x20 && (byte < 0x09 || byte > 0x0d));

async function copy(feed: Feed, write: (chunk: Uint8Array) => void): Promise<void> {
  for (;;) {
    const pending = feed.fill(1);
    if (pending) await pending;
    else if (feed.available === 0) return;
    else write(takeView(feed));
  }
}

/** A write's own error does not say which file it was to. */
const writerTo = (descriptor: number, path: string) => (chunk: Uint8Array) => {
  try {
    writeFully(descriptor, chunk);
  } catch (error) {
    throw Object.assign(error as Error, { path });
  }
};

function copyToStdout(feed: Feed, { force, onOpen }: OutputOptions): Promise<void> {
  onOpen?.(fstatSync(1));
  return copy(feed, (chunk) => {
    if (stdout.isTerminal) {
      if (!force && isBinary(chunk))
        throw new Error("binary output is not written to a terminal; redirect it, or use --force");
      status.clear();
    }
    stdout.write(chunk);
  });
}

/** Writes aside and renames, so that the file at `path` is at all times either the old one or the whole new one. */
async function replaceFile(feed: Feed, path: string, old: Stats | undefined, options: OutputOptions): Promise<void> {
  const { like, onOpen } = options;
  const aside = join(dirname(path), temporaryName());
  const model = like ?? old;
  let descriptor: number;
  try {
    descriptor = openSync(aside, "wx", model ? 0o600 : 0o666);
  } catch (error) {
    throw Object.assign(error as Error, { path });
  }
  try {
    try {
      onOpen?.(fstatSync(descriptor));
      await copy(feed, writerTo(descriptor, path));
      if (model) fchmodSync(descriptor, model.mode & PERMISSION_BITS);
      if (like) futimesSync(descriptor, like.atime, like.mtime);
    } finally {
      closeSync(descriptor);
    }
    renameSync(aside, path);
  } catch (error) {
    rmSync(aside, { force: true });
    throw error;
  }
}

/** Writes all of `feed` to a file or to standard output. */
export async function writeOutput(feed: Feed, options: OutputOptions): Promise<void> {
  const { path, followsLink = true } = options;
  // The progress bar and Ctrl-C need their turn.
  feed.keepPace();
  if (path === undefined || path === "-" || path === "/dev/stdout") return copyToStdout(feed, options);
  const old = statSync(path, { throwIfNoEntry: false });
  if (!old || (old.isFile() && !/^\/(dev|proc\/self)\/fd\//.test(path))) {
    const replace = () => replaceFile(feed, old && followsLink ? realpathSync(path) : path, old, options);
    return withInterrupt((signal) => feed.abortableBy(signal, replace).finally(() => status.clear()));
  }
  // A device, a FIFO or an open descriptor is written to, never replaced.
  const descriptor = openSync(path, "a");
  await copy(feed, writerTo(descriptor, path)).finally(() => closeSync(descriptor));
}

export const isSameFile = (a: Stats, b: { dev: number | bigint; ino: number | bigint }) =>
  a.dev === Number(b.dev) && a.ino === Number(b.ino);
