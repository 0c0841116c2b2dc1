import * as fs from "node:fs";
import { packTar } from "millrace";
import { extract, packDirectory } from "millrace/node";
import { describe, expect, it } from "vitest";
import { shell, temporaryFolder } from "../support/node.js";
import { archive, STAR_SPARSE_FILE } from "../support/tar-builder.js";
import { makeTree, snapshot } from "../support/tree.js";

function setUp() {
  const at = temporaryFolder();
  makeTree(at("original/tree"));
  fs.writeFileSync(Buffer.from(`${at("original/tree/plain")}/latin-\xe9`, "latin1"), "bytes");
  shell(
    "mkfifo tree/long/pipe; touch -d @-86400 tree/long/old; touch -d @99 tree/long/pipe tree/long tree/plain tree/plain/latin*",
    { cwd: at("original") },
  );
  return at;
}

describe("extracts to the same tree as GNU tar", () => {
  it.each([
    "tar -c --format=v7 tree/plain",
    "tar -c --format=ustar tree/plain tree/prefixed",
    "tar -c --format=oldgnu --sparse tree | gzip",
    "tar -c --format=gnu --sparse . | zstd -1",
    "tar -c --format=posix --sparse-version=0.0 tree | zstd -19",
    "tar -c --format=posix --sparse-version=0.1 tree | zstd --long",
    "tar -c --format=posix --sparse --xattrs tree | zstd",
    "tar -c --listed-incremental=../snapshot --label=backup tree",
    "bsdtar -czf - tree",
    "bsdtar -cf - --format=pax tree",
    "python3 -m tarfile -c ../python.tar tree && cat ../python.tar",
    "git init -q && git add tree && git -c user.name=t -c user.email=t@example.com commit -qm tree && git archive --prefix=p/ HEAD",
  ])("%s", async (command) => {
    const at = setUp();
    fs.writeFileSync(at("archive"), shell(command, { cwd: at("original") }));
    // Unless it is told, GNU tar loses the times of directories that bsdtar comes back to.
    shell("mkdir gnu && tar -xf archive -C gnu --delay-directory-restore", { cwd: at() });
    await extract(at("archive"), at("ours"));
    expect(snapshot(at("ours"))).toEqual(snapshot(at("gnu")));
  });

  it("the hand-made sparse file of star", async () => {
    const at = temporaryFolder();
    shell("mkdir gnu && tar -x -C gnu", { cwd: at(), input: archive(STAR_SPARSE_FILE) });
    await extract(archive(STAR_SPARSE_FILE), at("ours"));
    expect(snapshot(at("ours"))).toEqual(snapshot(at("gnu")));
  });
});

describe.each(["tar", "bsdtar"])("%s reads back", (program) => {
  it.each(["archive.tar", "archive.tar.gz"])("the %s that create makes", (name) => {
    const at = setUp();
    // An archive of a directory keeps whole seconds.
    fs.utimesSync(at("original/tree/plain/bin/run"), 5, 5);
    shell(`millrace create ${name} tree -C original && mkdir back && ${program} -xpf ${name} -C back`, { cwd: at() });
    expect(snapshot(at("back"))).toEqual(snapshot(at("original")));
  });

  it("what needs pax", async () => {
    const entry = { path: "é".repeat(90), body: "x", uid: 2 ** 22, gid: 7, mtime: Date.UTC(2300, 5, 1) };
    const listing = shell(`TZ=UTC ${program} -tvf - --numeric-owner`, {
      input: await packTar([entry]).bytes(),
    }).toString();
    expect(listing).toMatch(new RegExp(`4194304.*7 .*2300.*${entry.path}\n`));
  });

  it("a reproducible archive, with no owners or times", async () => {
    const input = await packDirectory(setUp()("original"), { reproducible: true }).bytes();
    const lines = shell(`TZ=UTC ${program} -tvf -`, { input }).toString().trim().split("\n");
    expect(lines.filter((line) => !/ 0[/ ] *0 .*1970/.test(line))).toEqual([]);
  });
});
