// Writes an output file aside first, so that a failure leaves the old one and no partial one.
import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  futimesSync,
  lstatSync,
  openSync,
  readSync,
  unlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { MIB } from "../base/bytes.js";
import { systemReason } from "../node/files/failure.js";
import { renameOver } from "../node/files/rename.js";
import {
  type BytePath,
  hasCode,
  PERMISSION_BITS,
  pathIn,
  temporaryName,
  toBytePath,
  toFsPath,
  toText,
  writeFully,
} from "../node/files/system.js";
import { isWindows } from "../node/files/windows.js";
import { printProblem } from "./terminal.js";

/** A read-only directory, a sticky one, and a file that is a mount of its own, as a container's often are. */
const CANNOT_BE_REPLACED = ["EACCES", "EPERM", "EROFS", "EBUSY"];

function succeeds(call: () => void): boolean {
  try {
    call();
    return true;
  } catch {
    return false;
  }
}

/** Gives the file the owner and group of `old`, or else its group, and says whether it has that. */
function keepOwner(descriptor: number, old: BigIntStats): boolean {
  const [uid, gid] = [Number(old.uid), Number(old.gid)];
  return (
    isWindows ||
    succeeds(() => fchownSync(descriptor, uid, gid)) ||
    succeeds(() => fchownSync(descriptor, -1, gid)) ||
    fstatSync(descriptor).gid === gid
  );
}

function copyAttributes(descriptor: number, path: BytePath, old?: BigIntStats, like?: BigIntStats): void {
  const model = like ?? old;
  if (!model) return;
  let mode = Number(model.mode) & PERMISSION_BITS;
  // What was granted to one group is not for another, which gets no more than everyone does.
  if (old && !keepOwner(descriptor, old) && !like) mode &= 0o707 | (mode << 3);
  try {
    if (like) futimesSync(descriptor, like.atime, like.mtime);
  } catch (error) {
    printProblem(`${toText(path)}: warning: its time cannot be set: ${systemReason(error)}`);
  }
  try {
    fchmodSync(descriptor, mode);
  } catch (error) {
    printProblem(`${toText(path)}: warning: its mode cannot be set: ${systemReason(error)}`);
  }
}

/** It does not pause, since Ctrl-C must not leave half of it. */
function copyOver(from: BytePath, to: BytePath): void {
  const target = openSync(toFsPath(to), constants.O_WRONLY | constants.O_NOFOLLOW);
  const source = openSync(toFsPath(from), "r");
  try {
    const buffer = new Uint8Array(MIB);
    let length = 0;
    for (let count = 1; count > 0; length += count) {
      count = readSync(source, buffer, 0, buffer.length, length);
      writeFully(target, buffer.subarray(0, count));
    }
    ftruncateSync(target, length);
  } finally {
    closeSync(source);
    closeSync(target);
  }
}

/**
 * Has `write` fill a new file, which then takes the place of the one at `path`, with the permissions and time of `like`
 * if that is given. A file that can be written but not replaced gets a copy of the finished content.
 */
export async function replaceFile(
  path: BytePath,
  like: BigIntStats | undefined,
  write: (descriptor: number) => Promise<void>,
): Promise<void> {
  const found = lstatSync(toFsPath(path), { bigint: true, throwIfNoEntry: false });
  const old = found?.isFile() ? found : undefined;
  const canBeCopiedOver = (error: unknown) =>
    old && hasCode(error, ...CANNOT_BE_REPLACED) && succeeds(() => accessSync(toFsPath(path), constants.W_OK));
  let aside = pathIn(dirname(path), temporaryName());
  let isBeside = true;
  let descriptor: number;
  try {
    descriptor = openSync(toFsPath(aside), "wx", (like ?? old) ? 0o600 : 0o666);
  } catch (error) {
    if (!canBeCopiedOver(error)) throw error;
    aside = pathIn(toBytePath((await import("node:os")).tmpdir()), temporaryName());
    isBeside = false;
    descriptor = openSync(toFsPath(aside), "wx", 0o600);
  }
  try {
    try {
      await write(descriptor);
      if (isBeside) copyAttributes(descriptor, path, old, like);
    } finally {
      // A network disk may report a failed write only here.
      closeSync(descriptor);
    }
    try {
      if (isBeside) return renameOver(aside, path);
    } catch (error) {
      if (!canBeCopiedOver(error)) throw error;
    }
    copyOver(aside, path);
  } finally {
    // It is gone already if it was renamed.
    succeeds(() => unlinkSync(toFsPath(aside)));
  }
}
