import { type BigIntStats, closeSync, openSync, statSync } from "node:fs";
import { takeView } from "../codec/input.js";
import { systemReason } from "../node/files/failure.js";
import { followPath, probeDisk, reachable } from "../node/files/real-path.js";
import { type BytePath, toBytePath, writeFully } from "../node/files/system.js";
import type { Feed } from "../stream/feed.js";
import { withInterrupt } from "./interrupt.js";
import { replaceFile } from "./replace-file.js";
import { status, stderr, stdout } from "./terminal.js";

export interface OutputOptions {
  /** A file, or standard output if it is `undefined` or "-". */
  path: string | undefined;
  /** Whether binary data may go to a terminal. */
  force: boolean;
  /** Whether a symlink at `path` is written through, the default, or replaced. */
  followsLink?: boolean;
  /** A file whose permissions and time the output takes. */
  like?: BigIntStats;
  /** Hears of the file that is being written, which must not be read into itself. */
  onOpen?: (descriptor: number) => void;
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

function copyToStdout(feed: Feed, { force, onOpen }: OutputOptions): Promise<void> {
  onOpen?.(1);
  return copy(feed, (chunk) => {
    if (stdout.isTerminal) {
      if (!force && isBinary(chunk))
        throw new Error("binary output is not written to a terminal; redirect it, or use --force");
      status.clear();
    }
    stdout.write(chunk);
  });
}

const DESCRIPTOR_PATH = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/**
 * What a path for output stands for, behind its symlinks: a file that can be replaced, one of our standard streams, or
 * something else that is written to as it is, such as a device, a FIFO or a file that some process has open.
 */
export function classify(path: string | undefined): { file: BytePath } | "stdout" | "stderr" | "stream" {
  if (path === undefined || path === "-" || path === "/dev/stdout") return "stdout";
  if (path === "/dev/stderr") return "stderr";
  const stats = statSync(path, { throwIfNoEntry: false });
  const end = followPath(toBytePath(path), (real) => DESCRIPTOR_PATH.test(real) || probeDisk(reachable(real)));
  const [isOpen, pid = `${process.pid}`, descriptor] = DESCRIPTOR_PATH.exec(end?.real ?? "") ?? [];
  if (Number(pid) === process.pid && /^[12]$/.test(descriptor)) return descriptor === "1" ? "stdout" : "stderr";
  // Opening a path that can be no file's gives the system's reason.
  const canBeFile = end?.rest.length === 0 && !path.endsWith("/") && (!stats || stats.isFile());
  return canBeFile && !isOpen ? { file: reachable(end.real) } : "stream";
}

/** Writes all of `feed` to a file or to standard output. */
export async function writeOutput(feed: Feed, options: OutputOptions): Promise<void> {
  const { path = "-", followsLink = true, like, onOpen } = options;
  // The progress bar and Ctrl-C need their turn.
  feed.keepPace();
  const kind = classify(path);
  if (kind === "stdout") return copyToStdout(feed, options);
  let isReading = false;
  const copyTo = async (descriptor: number) => {
    onOpen?.(descriptor);
    isReading = true;
    await copy(feed, (chunk) => {
      isReading = false;
      if (kind === "stderr") stderr.write(chunk);
      else writeFully(descriptor, chunk);
      isReading = true;
    });
    isReading = false;
  };
  try {
    if (kind === "stderr") return await copyTo(2);
    if (kind === "stream") {
      const descriptor = openSync(path, "a");
      return await copyTo(descriptor).finally(() => closeSync(descriptor));
    }
    const replace = () => replaceFile(followsLink ? kind.file : toBytePath(path), like, copyTo);
    await withInterrupt((signal) => feed.abortableBy(signal, replace).finally(() => status.clear()));
  } catch (error) {
    // The output's own errors name no file, or the one that is written aside.
    throw isReading || !systemReason(error) ? error : Object.assign(error as Error, { path, dest: undefined });
  }
}
