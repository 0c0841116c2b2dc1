import type { CodecFormat, WarningOptions } from "../../base/errors.js";
import { compileGlob, expandBraces, isGlob } from "./glob.js";
import { isWindows, separatorOf, WINDOWS_ROOT } from "./windows.js";

/** Chooses entries by path. A pattern that matches a directory matches all that is in it. */
export interface SelectionOptions {
  /** Paths or globs, from the archive's root; only what matches one is taken. A glob with no slash matches at any depth. */
  include?: readonly string[];
  /** Paths or globs to leave out, matched at any depth unless they begin with `./`. */
  exclude?: readonly string[];
}

export interface Selection {
  has(path: string): boolean;
  /** Whether all that a directory could hold is excluded, so that it need not be read. */
  excludesAllIn(directory: string): boolean;
  /** Warns of each `include` pattern that nothing has matched. */
  warnOfUnmatched(options: WarningOptions, format: CodecFormat): void;
}

type Matcher = (names: readonly string[]) => boolean;

function namesOf(path: string, windows: boolean): string[] {
  const relative = windows ? path.replace(WINDOWS_ROOT, "") : path;
  return relative.split(separatorOf(windows)).filter((name) => name !== "" && name !== ".");
}

/** A glob for each choice of a pattern's braces. */
function globsOf(pattern: string, isInclude: boolean, windows: boolean): string[][] {
  if (pattern === "") return [];
  return expandBraces(windows ? pattern.replaceAll("\\", "/") : pattern).map((choice) => {
    const names = namesOf(choice, windows);
    const isAnchored = /^\.?(\/|$)/.test(choice) || (isInclude && (names.length > 1 || !isGlob(choice)));
    return isAnchored ? names : ["**", ...names];
  });
}

function compile(globs: readonly string[][]): Matcher {
  const matchers = globs.map((glob) => compileGlob([...glob, "**"]));
  return (names) => matchers.some((matches) => matches(names));
}

function checkPatterns(patterns: unknown, name: string): readonly string[] {
  if (Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === "string")) return patterns;
  throw new TypeError(`${name} must be an array of strings`);
}

export function createSelection({ include = [], exclude = [] }: SelectionOptions, windows = isWindows): Selection {
  const includes = checkPatterns(include, "include").map((pattern) => compile(globsOf(pattern, true, windows)));
  const excludes = checkPatterns(exclude, "exclude").flatMap((pattern) => globsOf(pattern, false, windows));
  const isExcluded = compile(excludes);
  const isEmptied = compile(excludes.filter((glob) => glob.at(-1) === "*").map((glob) => glob.slice(0, -1)));
  const unmatched = new Set(include);
  return {
    excludesAllIn: (directory) => excludes.length > 0 && isEmptied(namesOf(directory, windows)),
    has(entryPath) {
      if (includes.length + excludes.length === 0) return true;
      const path = namesOf(entryPath, windows);
      const matching = include.filter((_, index) => includes[index](path));
      for (const pattern of matching) unmatched.delete(pattern);
      return (includes.length === 0 || matching.length > 0) && !isExcluded(path);
    },
    warnOfUnmatched({ onWarning }, format) {
      for (const pattern of unmatched) {
        onWarning?.({ code: "NO_MATCH", format, offset: 0, message: `"${pattern}" is not in the archive` });
      }
    },
  };
}
