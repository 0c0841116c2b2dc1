import type { WarningOptions } from "../io/errors.js";

/** Chooses entries by path. A pattern that matches a directory matches all that is in it. */
export interface SelectionOptions {
  /** Paths or globs, from the archive's root; only what matches one is taken. A glob with no slash matches at any depth. */
  include?: readonly string[];
  /** Paths or globs to leave out, matched at any depth. */
  exclude?: readonly string[];
}

export interface Selection {
  has(path: string): boolean;
  /** Warns of each `include` pattern that nothing has matched. */
  warnOfUnmatched(options: WarningOptions): void;
}

const GLOB_CHARACTERS = /[*?[{]/;

const namesOf = (path: string) => path.split("/").filter((name) => name !== "" && name !== ".");

/** Tests the names of a path. A pattern may also be a name as it is, such as `[id].js`. */
async function compile(pattern: string, isAnchored: boolean): Promise<(path: string) => boolean> {
  const literal = namesOf(pattern).join("/");
  if (literal === "") return () => isAnchored;
  const matchesLiteral = (path: string) =>
    isAnchored ? `${path}/`.startsWith(`${literal}/`) : `/${path}/`.includes(`/${literal}/`);
  if (!GLOB_CHARACTERS.test(literal)) return matchesLiteral;
  const { default: picomatch } = await import("picomatch");
  const glob = isAnchored && literal.includes("/") ? literal : `**/${literal}`;
  const matchesGlob = picomatch([glob, `${glob}/**`], { dot: true, nonegate: true, windows: false, flags: "s" });
  return (path) => matchesLiteral(path) || matchesGlob(path);
}

function checkPatterns(patterns: unknown, name: string): readonly string[] {
  if (Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === "string")) return patterns;
  throw new TypeError(`${name} must be an array of strings`);
}

export async function createSelection({ include = [], exclude = [] }: SelectionOptions): Promise<Selection> {
  const includes = await Promise.all(checkPatterns(include, "include").map((pattern) => compile(pattern, true)));
  const excludes = await Promise.all(checkPatterns(exclude, "exclude").map((pattern) => compile(pattern, false)));
  const unmatched = new Set(include);
  return {
    has(entryPath) {
      if (includes.length + excludes.length === 0) return true;
      const path = namesOf(entryPath).join("/");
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
