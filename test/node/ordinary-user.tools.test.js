// `create` and `extract` beside GNU tar, as an ordinary user, on random trees. Only root can give files foreign owners.
import * as fs from "node:fs";
import { describe, expect, it } from "vitest";
import { shell } from "../support/node.js";
import { isRoot, ordinaryUser, USER } from "../support/ordinary-user.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { snapshot } from "../support/tree.js";

const userFolder = ordinaryUser();
const SEEDS = Array.from({ length: Number(process.env.TREE_RUNS ?? 6) }, (_, seed) => seed);
const NAMES = ["a", "b", "c", "d", ".env", "two words", "-n", "é", "\n", "[x]", "L".repeat(120)];
const FILE_MODES = [0o644, 0o644, 0o755, 0o600, 0o444, 0o400, 0o666, 0o200, 0, 0o4755, 0o2750, 0o047];
const DIRECTORY_MODES = [0o755, 0o755, 0o755, 0o700, 0o555, 0o500, 0o777, 0o1777, 0o711, 0o444, 0];
const SIZES = [0, 1, 511, 512, 513, 5000, 2 ** 18, 2 ** 18 + 1, 700_000];

/** With `isReadable`, all of it is the user's and open to them. With `linksLead`, symlinks lead to earlier files. */
function makeRandomTree(root, seed, { isReadable = false, linksLead = false } = {}) {
  const random = seededRandom(seed);
  const pick = (list) => list[random(list.length)];
  const [directories, files, made] = [[root], [], new Map()];
  fs.mkdirSync(root);
  for (let step = 0; step < 60; step++) {
    const path = `${pick(directories)}/${pick(NAMES)}`;
    if (made.has(path)) continue;
    const kind = files.length === 0 ? 9 : random(10);
    if (kind < 3) {
      fs.mkdirSync(path);
      directories.push(path);
      made.set(path, pick(DIRECTORY_MODES) | (isReadable ? 0o500 : 0));
    } else if (kind === 3) {
      fs.symlinkSync(linksLead ? pick(files) : pick([...NAMES, "../a", "/etc", "."]), path);
      made.set(path, undefined);
    } else if (kind === 4) {
      fs.linkSync(pick(files), path);
      made.set(path, undefined);
    } else {
      fs.writeFileSync(path, randomBytes(pick(SIZES), step));
      files.push(path);
      made.set(path, pick(FILE_MODES) | (isReadable ? 0o400 : 0));
    }
  }
  for (const [path, mode] of [...made].reverse().concat([[root, 0o755]])) {
    if (isRoot) fs.lchownSync(path, !isReadable && random(5) === 0 ? 4321 : USER.uid, pick([USER.gid, 4321]));
    fs.lutimesSync(path, 0, 1_500_000_000 + random(1e6));
    if (mode !== undefined) fs.chmodSync(path, mode);
  }
}

/** Modes are read by `find`, on the way in, since the tests' own user may have to open each thing to read it. */
function describeTree({ at, sh }, name) {
  const facts = "-printf '%P %y %m %U %G\\0' ! -type l -exec chmod u+rwX {} ';'";
  const { out, error } = sh(`find ${name} -mindepth 1 ${facts}`);
  const contents = Object.entries(snapshot(at(name))).map(([path, { mode, ...rest }]) => [path, rest]);
  return { modes: out.split("\0").sort(), error, contents: Object.fromEntries(contents) };
}

/** Times in the listing are whole seconds, and owners numbers. */
const listing = ({ sh }, archive) => sh(`tar -tvf ${archive} --numeric-owner --full-time`).out.replace(/ +/g, " ");

const GNU_CREATE = "tar -c --sort=name --numeric-owner";

describe.each(SEEDS)("random tree %i", (seed) => {
  it("is packed as GNU tar packs it, with as many failures", () => {
    const folder = userFolder();
    makeRandomTree(folder.at("tree"), seed);
    const gnu = folder.sh(`${GNU_CREATE} -f gnu.tar --exclude .env tree`);
    const ours = folder.sh("millrace create ours.tgz --exclude .env --keep-going tree");
    expect([ours.status, ours.error.split("\n").length - 1]).toEqual([
      Math.min(gnu.status, 1),
      gnu.error.match(/: Cannot /g)?.length ?? 0,
    ]);
    expect(listing(folder, "ours.tgz")).toBe(listing(folder, "gnu.tar"));
    expect(folder.sh("cmp <(tar -xOf ours.tgz) <(tar -xOf gnu.tar)").status).toBe(0);
  });

  it("is packed through its symlinks as GNU tar packs it", () => {
    const folder = userFolder();
    makeRandomTree(folder.at("tree"), seed, { isReadable: true, linksLead: true });
    // GNU tar stores a file that it comes to twice as a hard link, so only the contents can be compared.
    const script = `${GNU_CREATE} -hf gnu.tar tree && millrace create ours.tar --dereference tree &&
      mkdir gnu ours && tar -xf gnu.tar -C gnu && tar -xf ours.tar -C ours && diff -r --no-dereference gnu ours`;
    expect(folder.sh(script)).toMatchObject({ status: 0, out: "" });
  });

  it("is extracted as GNU tar extracts it", () => {
    const folder = userFolder();
    makeRandomTree(folder.at("tree"), seed, { isReadable: !isRoot });
    // Root packs what the user could not read.
    const script = `${GNU_CREATE} -f x.tar tree`;
    if (isRoot) shell(`${script} && chmod a+r x.tar`, { cwd: folder.at() });
    else folder.sh(script);
    const flags = seed % 2 ? "-p" : "";
    const gnu = folder.sh(`mkdir gnu && tar -xf x.tar -C gnu --delay-directory-restore ${flags}`);
    // The second run is over read-only and closed directories.
    const ours = folder.sh(`millrace extract x.tar -qC ours ${flags} && millrace extract x.tar -qC ours ${flags}`);
    expect([ours.status, ours.error, gnu.status, gnu.error]).toEqual([0, "", 0, ""]);
    // A difference that docs/extraction.md lists: GNU tar keeps a sticky bit only with -p.
    const tree = describeTree(folder, "ours");
    if (!flags) tree.modes = tree.modes.map((line) => line.replace(/ d 1(\d{3}) /, " d $1 "));
    expect(tree).toEqual(describeTree(folder, "gnu"));
  });
});

// Each program stalls on a full pipe in the middle of "b", whose directory it has listed, while the files change.
it.each([
  ["grows", "echo more >> tree/b", 0, /"tree\/b" changed/],
  ["shrinks", "truncate -s 6000000 tree/b", 1, /"tree\/b" shrank.*zeros/],
  ["is removed", "rm tree/c", 0, /"tree\/c" was removed/],
  ["is a directory that is removed", "rm -r tree/d", 0, /"tree\/d" was removed/],
  ["is closed", "chmod 0 tree/c", 1, /cannot pack "tree\/c": open .*permission denied/],
])("a file that %s meanwhile is packed as GNU tar packs it", (_, change, status, message) => {
  const folder = userFolder();
  const packWith = (program, archive) =>
    folder.sh(`set -o pipefail; rm -rf tree; mkdir -p tree/d; echo 1 | tee tree/{a,c,d/e} > /dev/null
      seq 1500000 > tree/b; find tree -exec touch -d @1000 {} +
      ${program} | { dd bs=1024 count=100 iflag=fullblock status=none; ${change}; cat; } > ${archive}`);
  packWith(`${GNU_CREATE} -f - tree`, "gnu.tar");
  expect(packWith("millrace create - tree --keep-going", "ours.tar")).toMatchObject({
    status,
    error: expect.stringMatching(message),
  });
  expect(listing(folder, "ours.tar")).toBe(listing(folder, "gnu.tar"));
  expect(folder.sh("cmp <(tar -xOf ours.tar) <(tar -xOf gnu.tar)").status).toBe(0);
});
