import type { WarningOptions } from "../../base/errors.js";
import { compileGlob, expandBraces, isGlob } from "./glob.js";

/** Chooses entries by path. A pattern that matches a directory matches all that is in it. */
export interface SelectionOptions {
  /** Paths or globs, from the archive's root; only what matches one is taken. A glob with no slash matches at any depth. */
  include?: readonly string[];
  /** Paths or globs to leave out, matched at any depth unless they begin with `./`. */
  exclude?: readonly string[];
}

export interface Selection {
  has(path: string): boolean;
  /** Warns of each `include` pattern that nothing has matched. */
  warnOfUnmatched(options: WarningOptions): void;
}

const namesOf = (path: string) => path.split("/").filter((name) => name !== "" && name !== ".");

function compile(pattern: string, isInclude: boolean): (names: readonly string[]) => boolean {
  const globs = expandBraces(pattern).map((choice) => {
    const names = namesOf(choice);
    const isAnchored = /^\.?(\/|$)/.test(choice) || (isInclude && (names.length > 1 || !isGlob(choice)));
    return compileGlob([...(isAnchored ? [] : ["**"]), ...names, "**"]);
  });
  return (names) => pattern !== "" && globs.some((matches) => matches(names));
}

function checkPatterns(patterns: unknown, name: string): readonly string[] {
  if (Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === "string")) return patterns;
  throw new TypeError(`${name} must be an array of strings`);
}

export function createSelection({ include = [], exclude = [] }: SelectionOptions): Selection {
  const includes = checkPatterns(include, "include").map((pattern) => compile(pattern, true));
  const excludes = checkPatterns(exclude, "exclude").map((pattern) => compile(pattern, false));
  const unmatched = new Set(include);
  return {
    has(entryPath) {
      if (includes.length + excludes.length === 0) return true;
      const path = namesOf(entryPath);
      const matching = include.filter((_, index) => includes[index](path));
      for (const pattern of matching) unmatched.delete(pattern);
      return (includes.length === 0 || matching.length > 0) && !excludes.some((matches) => matches(path));
    },
    warnOfUnmatched({ onWarning }) {
      for (const pattern of unmatched) {
        onWarning?.({ code: "NO_MATCH", format: "tar", offset: 0, message: `"${pattern}" is not in the archive` });
      }
    },
  };
}
