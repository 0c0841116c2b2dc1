// For a command line that is not millrace's, the one that was probably meant.
import { existsSync } from "node:fs";
import { isWebAddress } from "./arguments.js";
import { COMMANDS, commandNamed } from "./commands.js";

const SYNONYMS: Record<string, string> = {
  unpack: "extract",
  untar: "extract",
  unzip: "extract",
  get: "extract",
  l: "list",
  pack: "create",
  gzip: "compress --gzip",
  zstd: "compress",
  d: "decompress",
  gunzip: "decompress",
  uncompress: "decompress",
  check: "test",
  verify: "test",
  info: "inspect",
  iconv: "transcode",
};

/** tar's letters in one word, such as "-xzf" or "cvf". */
const TAR_LETTERS = /^-?[xtczjJavpkOhf]+$/;
/** Those that mean the same here, by command. The rest name a compression, which is told from content or name. */
const KEPT_LETTERS: Record<string, string> = { extract: "vpkO", list: "v", create: "vz" };

/** The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + +(a[i - 1] !== b[j - 1]),
        swap,
      );
    }
  }
  return rows[a.length][b.length];
}

function fromTar(args: readonly string[]): string[] | undefined {
  // "extract -xzf a.tgz" is the same habit.
  const named = commandNamed(args[0])?.name;
  const words = named ? args.slice(1) : args;
  const isLetters = (word: string, index: number) =>
    TAR_LETTERS.test(word) && (word[0] === "-" || (index === 0 && !named));
  const letters = words.filter(isLetters).join("");
  const name = named ?? commandNamed(/[xtc]/.exec(letters)?.[0])?.name;
  if (!name || !letters || !KEPT_LETTERS[name]) return undefined;
  const kept = [...KEPT_LETTERS[name]].filter((letter) => letters.includes(letter)).join("");
  const fileAt = words.findIndex((word, index) => isLetters(word, index) && word.includes("f")) + 1;
  const archive = fileAt > 0 ? words.slice(fileAt, fileAt + 1) : letters.includes("c") ? ["-"] : [];
  const rest = words.filter((word, index) => !isLetters(word, index) && (fileAt === 0 || index !== fileAt));
  const follows = name === "create" && letters.includes("h");
  return [name, ...archive, ...rest, ...(kept ? [`-${kept}`] : []), ...(follows ? ["--dereference"] : [])];
}

function fromFile(args: readonly string[]): string[] | undefined {
  if (/\.(tar(\.\w+)?|t[gxbl]z2?|tzst|zip)$/i.test(args[0])) return ["extract", ...args];
  if (/\.(gz|zstd?|xz|bz2|lzma|lz)$/i.test(args[0])) return ["decompress", ...args];
  return undefined;
}

function fromSpelling([first, ...rest]: readonly string[]): string[] | undefined {
  const word = first.replace(/^-+/, "").toLowerCase();
  const [nearest] = COMMANDS.map(({ name }) => name).sort((a, b) => distance(word, a) - distance(word, b));
  const name =
    (Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : undefined) ??
    COMMANDS.find((command) => word.length > 2 && command.name.startsWith(word))?.name ??
    (distance(word, nearest) <= Math.max(nearest.length / 3, 1) ? nearest : undefined);
  return name ? [...name.split(" "), ...rest] : undefined;
}

const quoted = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** Advice for a command line whose command, or one of whose flags, does not exist. */
export function suggest(args: readonly string[]): string | undefined {
  const meant = commandNamed(args[0])
    ? fromTar(args)
    : (fromFile(args) ??
      fromSpelling(args) ??
      fromTar(args) ??
      (existsSync(args[0]) ? ["inspect", args[0]] : undefined));
  return (
    meant && `did you mean: millrace ${meant.map((word) => (isWebAddress(word) ? "URL" : quoted(word))).join(" ")}`
  );
}
