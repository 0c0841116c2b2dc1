// The one place that decides where on disk an entry may go.
import { lstatSync, mkdirSync, readdirSync, realpathSync, rmdirSync, type Stats, unlinkSync } from "node:fs";
import { sep } from "node:path";
import { type BytePath, hasCode, toBytePath, toFsPath, toText } from "../files/system.js";
import type { Attributes } from "./attributes.js";

/**
 * How many directories this process's extractions have removed. A symlink may have taken the place of one, and on a disk
 * that folds case there is no telling which of the known ones that was, so after a removal all are checked again.
 */
let removals = 0;

/** A directory in the destination that has been seen to be real: no part of its path was a symlink. */
export class Directory {
  readonly children = new Map<string, Directory>();
  /** What its entry said, which is applied last so that a read-only directory can be filled. */
  attributes: Attributes | undefined;
  /** Whether this extraction made it. */
  isNew = false;
  /** The count of removals when it was last seen to be a directory. */
  checkedAt = 0;
  /** The exact names in it, read once something is found to exist there. */
  listing: Set<string> | undefined;

  constructor(
    readonly path: BytePath,
    readonly depth: number,
  ) {}

  pathOf(name: string): BytePath {
    return this.path.endsWith(sep) ? this.path + name : this.path + sep + name;
  }

  /** Whether `name`, which exists, does so only under another spelling, as on a disk that folds case. */
  hasOtherSpellingOf(name: string): boolean {
    this.listing ??= new Set(readdirSync(toFsPath(this.path), "latin1"));
    return !this.listing.has(name);
  }
}

/** A path leads through a symlink that does not end inside the destination. */
export class Escape extends Error {}

export const lstatOf = (path: BytePath): Stats | undefined => lstatSync(toFsPath(path), { throwIfNoEntry: false });

const realPathOf = (path: string | Buffer): BytePath => toBytePath(realpathSync.native(path, "buffer"));

/** The tree under the destination, as far as the extraction has been there. Each directory costs system calls only once. */
export class Destination {
  readonly root: Directory;
  readonly #keepExisting: boolean;

  constructor(directory: string, keepExisting: boolean) {
    const isNew = mkdirSync(directory, { recursive: true }) !== undefined;
    this.root = new Directory(realPathOf(directory), 0);
    this.root.isNew = isNew;
    this.#keepExisting = keepExisting;
  }

  /**
   * The directory at the end of `names`, following symlinks that stay inside. With `create` it is made if need be, and
   * is missing only if a file that must be kept is in the way.
   * @throws Escape
   */
  walk(names: readonly string[], create: boolean): Directory | undefined {
    let directory: Directory | undefined = this.root;
    for (const name of names) directory &&= this.#known(directory, name) ?? this.#discover(directory, name, create);
    return directory;
  }

  /** Makes a directory for an entry of that type. Like GNU tar, it replaces a symlink rather than follow it. */
  makeDirectory(parent: Directory, name: string, mode?: number, mayReplace?: () => boolean): Directory | undefined {
    const known = this.#known(parent, name);
    if (known) return known;
    const path = toFsPath(parent.pathOf(name));
    try {
      mkdirSync(path, mode);
    } catch (error) {
      if (!hasCode(error, "EEXIST")) throw error;
      if (lstatSync(path).isDirectory()) return this.#remember(parent, name, false);
      if (!mayReplace?.()) return undefined;
      unlinkSync(path);
      mkdirSync(path, mode);
    }
    return this.#remember(parent, name, true);
  }

  /** Makes way for something that is not a directory. It never removes what a directory holds. */
  removeEmptyDirectory(path: BytePath): void {
    try {
      rmdirSync(toFsPath(path));
    } catch (error) {
      if (!hasCode(error, "ENOTEMPTY", "EEXIST")) throw error;
      throw Object.assign(error as Error, { message: `a directory that is not empty is in the way: ${toText(path)}` });
    }
    removals++;
  }

  /** The names that lead from the root to where `path` really is, or `undefined` if that is outside or nowhere. */
  locate(path: BytePath): string[] | undefined {
    try {
      const real = realPathOf(toFsPath(path));
      if (real === this.root.path) return [];
      const prefix = this.root.pathOf("");
      return real.startsWith(prefix) ? real.slice(prefix.length).split(sep) : undefined;
    } catch (error) {
      if (hasCode(error, "ENOENT", "ENOTDIR", "ELOOP")) return undefined;
      throw error;
    }
  }

  /** The directories that are still there, each before its parent. */
  directoriesInsideOut(): Directory[] {
    const found = [this.root];
    for (const parent of found) {
      for (const name of parent.children.keys()) {
        const child = this.#known(parent, name);
        if (child) found.push(child);
      }
    }
    return found.reverse();
  }

  #known(parent: Directory, name: string): Directory | undefined {
    const child = parent.children.get(name);
    if (!child || child.checkedAt === removals) return child;
    child.checkedAt = removals;
    if (lstatOf(child.path)?.isDirectory()) return child;
    parent.children.delete(name);
    return undefined;
  }

  #discover(parent: Directory, name: string, create: boolean): Directory | undefined {
    const path = parent.pathOf(name);
    const stats = lstatOf(path);
    if (stats?.isDirectory()) return this.#remember(parent, name, false);
    if (!stats) return create ? this.makeDirectory(parent, name) : undefined;
    const target = stats.isSymbolicLink() ? this.#follow(path, name) : undefined;
    if (target || !create || this.#keepExisting) return target;
    // Only an entry for the directory itself replaces a file.
    throw Object.assign(new Error(`a file is in the way of a directory: ${toText(path)}`), { code: "ENOTDIR" });
  }

  /** Where a link leads is not remembered, as a later entry may change it. */
  #follow(path: BytePath, name: string): Directory | undefined {
    const names = this.locate(path);
    if (!names) throw new Escape(`"${toText(name)}" is a symlink that does not lead to a place inside the destination`);
    return this.walk(names, false);
  }

  #remember(parent: Directory, name: string, isNew: boolean): Directory {
    const child = new Directory(parent.pathOf(name), parent.depth + 1);
    child.isNew = isNew;
    child.checkedAt = removals;
    parent.children.set(name, child);
    if (isNew) parent.listing?.add(name);
    return child;
  }
}
