// Makes the test vectors with the real tools: zstd, gzip, GNU tar, bsdtar and Python. Run it from anywhere.
// The right answers in manifest.json are those of the originals, or of Python's tarfile; never millrace's own.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { mixedBytes, proseBytes, randomBytes } from "../test/support/random.js";
import { makeTree } from "../test/support/tree.js";

const here = dirname(fileURLToPath(import.meta.url));
const work = mkdtempSync(join(tmpdir(), "millrace-vectors-"));
const manifest = {};

const run = (command, input) => execFileSync("sh", ["-c", command], { cwd: work, input, maxBuffer: 2 ** 28 });

function save(name, bytes, answer) {
  mkdirSync(dirname(join(here, name)), { recursive: true });
  writeFileSync(join(here, name), bytes);
  if (answer) manifest[name] = answer;
}

/** `command` compresses the file "in" to standard output. */
function compressed(name, original, command, more = {}) {
  writeFileSync(join(work, "in"), original);
  const sha256 = createHash("sha256").update(original).digest("hex");
  save(name, run(command), { command, size: original.length, sha256, ...more });
}

compressed("zstd/empty.zst", new Uint8Array(0), "zstd -c in");
compressed("zstd/short.zst", proseBytes(400), "zstd -c in");
compressed("zstd/raw-blocks.zst", randomBytes(3000), "zstd -c --zstd=wlog=10 in");
compressed("zstd/rle-blocks.zst", new Uint8Array(500_000).fill(7), "zstd -c in");
compressed("zstd/mixed-fast.zst", mixedBytes(400_000), "zstd -c --fast=3 --no-check in");
compressed("zstd/mixed-19.zst", mixedBytes(700_000, 2), "zstd -c -19 in");
compressed("zstd/from-pipe.zst", mixedBytes(600_000, 3), "zstd -c -9 --zstd=wlog=17 <in");
compressed("zstd/window-1k.zst", proseBytes(40_000), "zstd -c -19 --zstd=wlog=10 in");
compressed("zstd/window-2g.zst", proseBytes(2000), "zstd -c --long=31 <in", { maxWindowSize: 2 ** 31 });
compressed("zstd/prose-3.zst", proseBytes(60_000, 2), "zstd -c -3 in");

for (let seed = 0; seed < 300; seed++) writeFileSync(join(work, `sample-${seed}`), proseBytes(500, seed));
run("zstd -q --train sample-* --maxdict=4096 --dictID=4711 -o trained.dict");
save("zstd/trained.dict", readFileSync(join(work, "trained.dict")));
const trained = { dictionary: "zstd/trained.dict" };
compressed("zstd/with-trained.zst", proseBytes(300, 1000), "zstd -c -D trained.dict in", trained);
compressed(
  "zstd/with-trained-long.zst",
  proseBytes(20_000, 1001),
  "zstd -c -D trained.dict --zstd=wlog=10 <in",
  trained,
);
const old = randomBytes(5000, 4);
writeFileSync(join(work, "old"), old);
save("zstd/patch.dict", old);
const patched = Buffer.concat([old.subarray(2000), Buffer.from("new"), old.subarray(0, 2500)]);
compressed("zstd/patch.zst", patched, "zstd -qc --patch-from=old in", { dictionary: "zstd/patch.dict" });

compressed("gzip/empty.gz", new Uint8Array(0), "gzip -nc in");
compressed("gzip/fixed.gz", proseBytes(40), "gzip -nc in");
compressed("gzip/dynamic.gz", proseBytes(500), "gzip -nc in");
compressed("gzip/stored.gz", randomBytes(200), "gzip -nc in");
compressed("gzip/mixed.gz", mixedBytes(700_000), "gzip -9nc in");

const LIST_ENTRIES = `
import hashlib, json, sys, tarfile
TYPES = {b"1": "hardlink", b"2": "symlink", b"5": "directory", b"6": "fifo"}
with tarfile.open(sys.argv[1]) as archive:
    print(json.dumps([{
        "path": entry.name, "type": TYPES.get(entry.type, "file"), "size": entry.size, "linkPath": entry.linkname,
        "mode": entry.mode & 0o7777, "mtime": entry.mtime,
        "sha256": hashlib.sha256(archive.extractfile(entry).read()).hexdigest() if entry.isreg() else None,
    } for entry in archive]))`;

/** `command` writes an archive of the folder "tree" to standard output. */
function archive(name, command) {
  writeFileSync(join(work, "archive"), run(command));
  const entries = JSON.parse(run("python3 - archive", LIST_ENTRIES));
  save(name, run(name.endsWith(".zst") ? "zstd -c -19 archive" : "gzip -9nc archive"), { command, entries });
}

makeTree(join(work, "tree"));
const gnuTar = "tar -c --sort=name --owner=user:1000 --group=staff:100";
archive("tar/v7.tar.gz", `${gnuTar} --format=v7 tree/plain`);
archive("tar/ustar.tar.gz", `${gnuTar} --format=ustar tree/plain tree/prefixed`);
archive("tar/gnu.tar.zst", `${gnuTar} --format=gnu --sparse tree`);
for (const version of ["0.0", "0.1", "1.0"]) {
  const pax = "--format=pax --pax-option=delete=atime,delete=ctime";
  archive(
    `tar/pax-sparse-${version}.tar.zst`,
    `${gnuTar} ${pax} --sparse-version=${version} tree${version === "1.0" ? "" : "/sparse"}`,
  );
}
archive("tar/bsdtar.tar.gz", "bsdtar -cf - --uid 1000 --gid 100 --uname user --gname staff tree");

writeFileSync(join(here, "manifest.json"), `${JSON.stringify(manifest, null, 1)}\n`);
rmSync(work, { recursive: true });
