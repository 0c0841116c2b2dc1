// Shell patterns, matched without backtracking, since the names come from an archive that nobody need trust.

/** Tests one item, or with `ANY` stands for any run of items. */
type Element<Item> = ((item: Item) => boolean) | typeof ANY;
const ANY = "any";

/** On a mismatch only the last `ANY` takes one item more, so it costs at most the product of the lengths. */
function matchAll<Item>(pattern: readonly Element<Item>[], items: readonly Item[]): boolean {
  let [at, retryAt, retryFrom] = [0, -1, 0];
  for (let index = 0; index < items.length; ) {
    const element = pattern[at];
    if (element === ANY) {
      [retryAt, retryFrom] = [++at, index];
    } else if (element?.(items[index])) {
      at++;
      index++;
    } else if (retryAt >= 0) {
      [at, index] = [retryAt, ++retryFrom];
    } else {
      return false;
    }
  }
  return pattern.slice(at).every((element) => element === ANY);
}

/** `set` is what stands between the brackets. */
function compileSet(set: string): Element<string> {
  const isNegated = /^[!^]/.test(set);
  const ranges = [...set.slice(isNegated ? 1 : 0).matchAll(/(.)(?:-(.))?/gsu)];
  return (character) => ranges.some(([, first, last = first]) => character >= first && character <= last) !== isNegated;
}

/** A name always matches itself, so that `[id].js` need not be escaped. As in a shell, `.*` does not match "..". */
function compileName(pattern: string): Element<string> {
  if (pattern === "**") return ANY;
  const elements = Array.from(
    pattern.matchAll(/\[([!^]?.[^\]]*)\]|\\(.)|./gsu),
    ([token, set, escaped]): Element<string> => {
      if (set) return compileSet(set);
      return token === "*" ? ANY : (character) => token === "?" || character === (escaped ?? token);
    },
  );
  const hasWildcards = isGlob(pattern);
  return (name) => name === pattern || (hasWildcards && name !== ".." && matchAll(elements, [...name]));
}

export const isGlob = (pattern: string): boolean => /[*?[\\]/.test(pattern);

/** The patterns that `{a,b}` stands for, and the pattern itself. */
export function expandBraces(pattern: string): string[] {
  const [, before, choices, after] = /^(.*?)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(pattern) ?? [];
  return [pattern, ...(choices?.split(",").flatMap((choice) => expandBraces(before + choice + after)) ?? [])];
}

/** Tests the names of a path against those of a pattern, where `**` is any number of names and `*` stays within one. */
export function compileGlob(pattern: readonly string[]): (names: readonly string[]) => boolean {
  const elements = pattern.map(compileName);
  return (names) => matchAll(elements, names);
}
