// Copies in the place of symlinks, for where those cannot be made.
import { readdirSync } from "node:fs";
import { sep } from "node:path";
import type { TarEntry } from "../../formats/tar/entry.js";
import { fileFeed } from "../files/file-source.js";
import { type BytePath, toFsPath } from "../files/system.js";
import { type Directory, lstatOf } from "./destination.js";
import type { ExtractLimits } from "./extract-limits.js";
import type { Place, TreeWriter } from "./tree-writer.js";

interface Link {
  readonly entry: TarEntry;
  /** The names that lead to it from the destination. */
  readonly names: readonly string[];
  readonly path: BytePath;
  readonly target: BytePath;
}

/** As many links in a row as Linux follows. */
const MAX_CHAIN = 40;

const ancestorsOf = (path: BytePath) => path.split(sep).map((_, count, names) => names.slice(0, count).join(sep));

/** The links wait until the archive's end, since a target may come after its link. */
export class SymlinkCopies {
  readonly #links = new Map<BytePath, Link>();
  readonly #writer: TreeWriter;
  readonly #limits: ExtractLimits;

  constructor(writer: TreeWriter, limits: ExtractLimits) {
    this.#writer = writer;
    this.#limits = limits;
  }

  add(entry: TarEntry, names: readonly string[], { parent, name }: Place, target: BytePath): void {
    const path = parent.pathOf(name);
    this.#links.set(path, { entry, names, path, target: parent.pathOf(target) });
  }

  /** A later entry has taken the place. */
  cancel({ parent, name }: Place): void {
    if (this.#links.size > 0) this.#links.delete(parent.pathOf(name));
  }

  /** Makes the copies, and gives the entries whose target is missing, outside, or holds a link that cannot be copied. */
  async finish(onCopied: (entry: TarEntry) => void): Promise<TarEntry[]> {
    for (let round = 0, before = -1; round < MAX_CHAIN && this.#links.size !== before; round++) {
      before = this.#links.size;
      // A directory is copied only once the links in it are.
      const unfinished = new Set([...this.#links.keys()].flatMap(ancestorsOf));
      for (const link of [...this.#links.values()]) {
        if (!(await this.#resolve(link, unfinished))) continue;
        this.#links.delete(link.path);
        onCopied(link.entry);
      }
    }
    return [...this.#links.values()].map(({ entry }) => entry);
  }

  async #resolve({ entry, names, target }: Link, unfinished: ReadonlySet<BytePath>): Promise<boolean> {
    const { destination } = this.#writer;
    const targetNames = destination.locate(target);
    const source = targetNames && destination.walk(targetNames.slice(0, -1), false);
    if (!source || targetNames.length === 0) return false;
    const from = { parent: source, name: targetNames.at(-1) as string };
    if (unfinished.has(source.pathOf(from.name))) return false;
    const parent = destination.walk(names.slice(0, -1), true);
    if (parent) await this.#copy(from, { parent, name: names.at(-1) as string }, entry.offset);
    return true;
  }

  async #copy(from: Place, to: Place, offset: number): Promise<void> {
    const path = from.parent.pathOf(from.name);
    const stats = lstatOf(path);
    if (stats?.isFile()) {
      this.#limits.admit(offset, to.parent.depth + 1, stats.size);
      const body = fileFeed(toFsPath(path), {}, true);
      await this.#writer.file(to, stats, body).finally(() => body.close());
    } else if (stats?.isDirectory()) {
      this.#limits.admit(offset, to.parent.depth + 1, 0);
      const source = this.#writer.destination.makeDirectory(from.parent, from.name) as Directory;
      const parent = this.#writer.directory(to, source.attributes ?? stats);
      if (!parent) return;
      for (const name of readdirSync(toFsPath(path), "latin1"))
        await this.#copy({ parent: source, name }, { parent, name }, offset);
    }
  }
}
