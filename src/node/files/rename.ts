import { chmodSync, lstatSync, renameSync, unlinkSync } from "node:fs";
import { type BytePath, hasCode, toFsPath } from "./system.js";
import { isWindows } from "./windows.js";

/** Renames over what is at `to`. Windows refuses that for a read-only file, and for a symlink to a directory. */
export function renameOver(from: BytePath, to: BytePath): void {
  const [source, target] = [toFsPath(from), toFsPath(to)];
  try {
    renameSync(source, target);
  } catch (error) {
    const old = isWindows && hasCode(error, "EPERM") && lstatSync(target, { throwIfNoEntry: false });
    if (!old || old.isDirectory()) throw error;
    if (old.isSymbolicLink()) unlinkSync(target);
    else chmodSync(target, old.mode | 0o200);
    try {
      renameSync(source, target);
    } catch (second) {
      if (!old.isSymbolicLink()) chmodSync(target, old.mode);
      throw second;
    }
  }
}
