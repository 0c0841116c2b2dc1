import { linkSync, rmSync } from "node:fs";
import type { TarEntry } from "../../formats/tar/entry.js";
import { hasCode, temporaryName, toFsPath, toText } from "../files/system.js";
import type { Directory } from "./destination.js";

/**
 * Lends `place` a function that creates the FIFO or device of `entry` at a path; says whether the system could. Node has
 * no call for either, so the system's programs make it under a plain name, and it is linked into place.
 */
export async function withSpecialFile(
  entry: TarEntry,
  root: Directory,
  place: (create: (path: string | Buffer) => void) => void,
): Promise<boolean> {
  const { execFileSync } = await import("node:child_process");
  const made = root.pathOf(temporaryName());
  const device = [entry.type === "block-device" ? "b" : "c", String(entry.deviceMajor), String(entry.deviceMinor)];
  try {
    if (entry.type === "fifo") execFileSync("mkfifo", ["-m", "600", toText(made)], { stdio: "pipe" });
    else execFileSync("mknod", ["-m", "600", toText(made), ...device], { stdio: "pipe" });
  } catch (error) {
    if (entry.type === "fifo" || hasCode(error, "ENOENT")) return false;
    // The program's own message names the temporary file, and ends with the reason.
    const reason = (error as Error).message.trim().split(": ").at(-1);
    throw new Error(`the device "${entry.path}" cannot be made, which takes root (${reason})`, { cause: error });
  }
  try {
    place((path) => linkSync(toFsPath(made), path));
    return true;
  } finally {
    rmSync(toFsPath(made));
  }
}
