import { chmodSync, fchmodSync, fchownSync, futimesSync, lchownSync, lstatSync, lutimesSync } from "node:fs";
import { checkInteger } from "../../base/arguments.js";
import { type BytePath, isWindows, PERMISSION_BITS, toFsPath } from "../files/system.js";

/** Which of an entry's attributes are restored. */
export interface AttributeOptions {
  /** The permission bits to clear. Default, as in GNU tar: none for root, and otherwise the process's umask. */
  umask?: number;
  /** Restores set-user-id and set-group-id bits. */
  preserveSetId?: boolean;
  /** Restores owners, by their numeric ids. That takes root. */
  preserveOwner?: boolean;
}

export interface Attributes {
  readonly mode: number;
  readonly mtimeMs: number;
  readonly uid: number;
  readonly gid: number;
}

const SET_ID_BITS = 0o6000;
const SET_GROUP_ID_BIT = 0o2000;
/** Thousands of years either way, and within what every system call takes. */
const MAX_SECONDS = 2 ** 37;

/** As a string, because Node takes a negative number to mean "now". */
function toSeconds(milliseconds: number): string {
  const seconds = Math.min(Math.max(milliseconds / 1000, -MAX_SECONDS), MAX_SECONDS);
  // Node cuts a time down to microseconds, so a fraction that binary holds a little short would lose one.
  return String(Number.isInteger(seconds) ? seconds : seconds + 3e-7);
}

/** Gives files their mode, owner and time, with as few system calls as it can. */
export class AttributeWriter {
  readonly #processMask = process.umask();
  readonly #clearedBits: number;
  readonly #preserveOwner: boolean;
  readonly #accessTime = Date.now() / 1000;

  constructor({ umask, preserveSetId, preserveOwner = false }: AttributeOptions) {
    const mask = umask ?? (process.getuid?.() === 0 ? 0 : this.#processMask);
    this.#clearedBits = checkInteger(mask, "umask", 0, PERMISSION_BITS) | (preserveSetId ? 0 : SET_ID_BITS);
    this.#preserveOwner = preserveOwner && !isWindows;
  }

  /** The mode to create it with, so that it is at no time more open than it ends up. */
  initialMode({ mode }: Attributes): number {
    return mode & ~this.#clearedBits & PERMISSION_BITS;
  }

  /** For a file that was created with `initialMode`. The owner comes first, as changing it clears set-id bits. */
  applyToOpenFile(descriptor: number, attributes: Attributes): void {
    const mode = attributes.mode & ~this.#clearedBits;
    if (this.#preserveOwner) fchownSync(descriptor, attributes.uid, attributes.gid);
    if (mode !== (mode & PERMISSION_BITS & ~this.#processMask)) fchmodSync(descriptor, mode);
    futimesSync(descriptor, this.#accessTime, toSeconds(attributes.mtimeMs));
  }

  applyToPath(bytePath: BytePath, attributes: Attributes, isSymlink = false, keptBits = 0): void {
    const path = toFsPath(bytePath);
    if (this.#preserveOwner) lchownSync(path, attributes.uid, attributes.gid);
    lutimesSync(path, this.#accessTime, toSeconds(attributes.mtimeMs));
    if (!isSymlink) chmodSync(path, (attributes.mode & ~this.#clearedBits) | keptBits);
  }

  /** A set-group-id bit that it has from the disk stays, as shared folders depend on it. */
  applyToDirectory(path: BytePath, attributes: Attributes): void {
    this.applyToPath(path, attributes, false, lstatSync(toFsPath(path)).mode & SET_GROUP_ID_BIT);
  }
}
