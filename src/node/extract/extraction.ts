// The rules that each entry of an extraction goes through.
import { readlinkSync } from "node:fs";
import { checkChoice, checkInteger, type MaybePromise } from "../../base/arguments.js";
import { CodecError } from "../../base/errors.js";
import { pause } from "../../base/pace.js";
import type { TarEntry } from "../../formats/tar/entry.js";
import type { Feed } from "../../stream/feed.js";
import { feedOf } from "../../stream/reader.js";
import { type BytePath, hasCode, isWindows, toBytePath, toFsPath, toText } from "../files/system.js";
import { Escape, lstatOf } from "./destination.js";
import { mayPointOutside, type PathRules, splitEntryPath } from "./entry-path.js";
import { ExtractLimits } from "./extract-limits.js";
import { type ExtractOptions, type ExtractResult, SYMLINK_POLICIES } from "./extract-options.js";
import { withSpecialFile } from "./special-files.js";
import { SymlinkCopies } from "./symlink-copies.js";
import { type Place, TreeWriter } from "./tree-writer.js";

/** Elsewhere a name that is not UTF-8 is written as its bytes, as GNU tar does. */
const NAMES_MUST_BE_UNICODE = isWindows || process.platform === "darwin";

export class Extraction {
  readonly result: ExtractResult = { entries: 0, bytes: 0 };
  /** Whether an entry has been left out, which a later hard link may need. */
  hasSkipped = false;
  readonly #options: ExtractOptions;
  readonly #source: Feed;
  readonly #rules: PathRules;
  readonly #symlinks: ExtractOptions["symlinks"];
  readonly #limits: ExtractLimits;
  readonly #writer: TreeWriter;
  readonly #copies: SymlinkCopies;
  #entry!: TarEntry;
  #hasWarnedOfAbsolutePaths = false;

  constructor(source: Feed, directory: string, options: ExtractOptions) {
    this.#options = options;
    this.#source = source;
    this.#rules = {
      stripComponents: checkInteger(options.stripComponents ?? 0, "stripComponents"),
      windows: isWindows,
    };
    this.#symlinks = checkChoice(options.symlinks ?? "keep", "symlinks", SYMLINK_POLICIES);
    this.#limits = new ExtractLimits(options);
    this.#writer = new TreeWriter(directory, options, {
      onCollision: () =>
        this.#warn("NAME_COLLISION", "is the same name, on this disk, as one that is spelled otherwise"),
      onBytes: (count) => {
        this.result.bytes += count;
        this.#reportProgress();
        options.signal?.throwIfAborted();
        return pause();
      },
    });
    this.#copies = new SymlinkCopies(this.#writer, this.#limits);
  }

  async add(entry: TarEntry): Promise<void> {
    this.#entry = entry;
    try {
      if (await this.#make(entry)) this.#count(entry);
      else this.hasSkipped = true;
    } catch (error) {
      if (error instanceof Escape) throw this.#unsafe(`is not extracted, because ${error.message}`);
      if (hasCode(error, "ENOSPC", "EDQUOT")) {
        (error as Error).message =
          `the disk is full: no space is left for "${entry.path}" (${(error as Error).message})`;
      }
      throw error;
    }
  }

  async finish(): Promise<void> {
    for (const entry of await this.#copies.finish((copied) => this.#count(copied))) {
      this.#entry = entry;
      this.#warn("SKIPPED", `is skipped: there is nothing in the destination to copy for "${entry.linkPath}"`);
    }
    this.#writer.finish();
  }

  /** After a failure, gives the directories their attributes as far as that is still possible. */
  abandon(): void {
    try {
      this.#writer.finish();
    } catch {
      // The first error is the one to report.
    }
  }

  /** Says whether the entry is now on disk. */
  #make(entry: TarEntry): MaybePromise<boolean> {
    const names = this.#namesOf(this.#bytesOf(entry.path, "rawPath"));
    if (!names) return false;
    this.#limits.admit(entry.offset, names.length, entry.size);
    const writer = this.#writer;
    if (names.length === 0) {
      if (entry.type === "directory") return writer.directory(undefined, entry) !== undefined;
      throw this.#unsafe("has no name of its own, and would replace the destination");
    }
    const parent = writer.destination.walk(names.slice(0, -1), true);
    if (!parent) return false;
    const place = { parent, name: names[names.length - 1] };
    this.#copies.cancel(place);
    switch (entry.type) {
      case "file":
        if (entry.body.position > 0)
          throw new TypeError(`the filter has read from "${entry.path}", so it cannot be extracted`);
        return writer.file(place, entry, feedOf(entry.body));
      case "directory":
        return writer.directory(place, entry) !== undefined;
      case "symlink":
        return this.#makeSymlink(entry, names, place, this.#bytesOf(entry.linkPath, "rawLinkPath"));
      case "hardlink":
        return this.#makeHardlink(entry, names, place);
      default:
        return this.#makeSpecialFile(entry, place);
    }
  }

  #makeSymlink(entry: TarEntry, names: string[], place: Place, target: BytePath): boolean {
    if (this.#symlinks === "skip" || target === "") return this.#warn("SKIPPED", "is a symlink, and is skipped");
    if (mayPointOutside(target, place.parent.depth, isWindows)) {
      const problem = `is a symlink to "${toText(target)}", which may be outside the destination`;
      if (this.#symlinks === "refuse-outside") throw this.#unsafe(problem);
      if (this.#symlinks === "copy") return this.#warn("SKIPPED", `${problem}, so it is skipped`);
      this.#warn("SYMLINK_OUTSIDE", problem);
    }
    if (this.#symlinks !== "copy") return this.#writer.symlink(place, target, entry);
    this.#copies.add(entry, names, place, target);
    return false;
  }

  #makeHardlink(entry: TarEntry, ownNames: string[], place: Place): boolean {
    const { destination } = this.#writer;
    const linkPath = this.#bytesOf(entry.linkPath, "rawLinkPath");
    const { components: names = [], climbs, wasAbsolute } = splitEntryPath(linkPath, this.#rules);
    const outside = () => this.#unsafe(`is a hard link to "${entry.linkPath}", which is outside the destination`);
    if (climbs) throw outside();
    const parent = names.length > 0 ? destination.walk(names.slice(0, -1), false) : undefined;
    const target = parent?.pathOf(names[names.length - 1]);
    const stats = target === undefined ? undefined : lstatOf(target);
    if (!parent || !target || !stats || stats.isDirectory()) {
      if (wasAbsolute) throw outside();
      const problem = `is a hard link to "${entry.linkPath}", which is not a file that has been extracted`;
      if (this.hasSkipped) return this.#warn("MISSING_LINK_TARGET", problem);
      throw new CodecError("CORRUPT", `"${entry.path}" ${problem}`, { format: "tar", offset: entry.offset });
    }
    if (!stats.isSymbolicLink()) return this.#writer.hardlink(place, target);
    // Some systems would link to what the symlink points to, so it is made again instead.
    return this.#makeSymlink(entry, ownNames, place, readlinkSync(toFsPath(target), "latin1"));
  }

  async #makeSpecialFile(entry: TarEntry, place: Place): Promise<boolean> {
    if (entry.type !== "fifo" && !this.#options.devices) return this.#warn("SKIPPED", "is a device, and is skipped");
    let isMade = false;
    const isPossible = await withSpecialFile(entry, this.#writer.destination.root, (create) => {
      isMade = this.#writer.node(place, create, entry);
    });
    return isPossible ? isMade : this.#warn("SKIPPED", `is skipped, since a ${entry.type} cannot be made here`);
  }

  #bytesOf(text: string, raw: "rawPath" | "rawLinkPath"): BytePath {
    const keepsBytes = text.includes("\ufffd") && !NAMES_MUST_BE_UNICODE;
    return toBytePath(keepsBytes ? this.#entry[raw] : text);
  }

  #namesOf(path: BytePath): string[] | undefined {
    const { components, climbs, wasAbsolute, wasRenamed } = splitEntryPath(path, this.#rules);
    if (climbs) throw this.#unsafe('has a ".." in its path, so it is not extracted');
    if (wasAbsolute && !this.#hasWarnedOfAbsolutePaths) {
      this.#hasWarnedOfAbsolutePaths = true;
      this.#warn("ABSOLUTE_PATH", "is absolute; it and any others like it are extracted inside the destination");
    }
    if (components && wasRenamed) this.#warn("RENAMED", `is extracted as "${toText(components.join("/"))}"`);
    return components;
  }

  #count(entry: TarEntry): void {
    this.result.entries++;
    this.#options.onEntry?.(entry);
    this.#reportProgress();
  }

  #reportProgress(): void {
    const { position: sourcePosition, size: sourceSize } = this.#source;
    this.#options.onProgress?.({ ...this.result, path: this.#entry.path, sourcePosition, sourceSize });
  }

  #warn(code: string, predicate: string): false {
    const { path, offset } = this.#entry;
    this.#options.onWarning?.({ code, format: "tar", offset, message: `"${path}" ${predicate}` });
    return false;
  }

  #unsafe(predicate: string): CodecError {
    const { path, offset } = this.#entry;
    return new CodecError("UNSAFE_PATH", `"${path}" ${predicate}`, { format: "tar", offset });
  }
}
