// Runs commands as someone to whom permissions apply: "nobody" if the tests are run by root, and otherwise their user.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ROOT, temporaryFolder } from "./node.js";

export const isRoot = process.getuid() === 0;
export const USER = isRoot ? { uid: 65534, gid: 65534 } : { uid: process.getuid(), gid: process.getgid() };

const AS_USER = isRoot ? ["setpriv", `--reuid=${USER.uid}`, `--regid=${USER.gid}`, "--clear-groups"] : [];

function spawnAsUser(command, options) {
  const [program, ...args] = [...AS_USER, ...command];
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", timeout: 60_000, ...options });
  if (error) throw error;
  return { status, out: stdout, error: stderr };
}

/**
 * For the top of a test file. It gives a function that makes a folder of the user's, with `sh` to run a script there,
 * in which `millrace` is the CLI. The checkout, and Node itself, may lie where the user cannot go, so they are copied.
 */
export function ordinaryUser() {
  let home;
  let node = process.execPath;
  beforeAll(() => {
    home = fs.mkdtempSync(join(tmpdir(), "millrace-user-"));
    for (const path of ["dist/cli.cjs", "dist/cli", "dist/wasm", "node_modules/fflate"]) {
      fs.cpSync(fs.realpathSync(join(ROOT, path)), join(home, path), { recursive: true });
    }
    if (spawnAsUser(["test", "-x", node]).status !== 0) {
      node = join(home, "node");
      fs.copyFileSync(process.execPath, node);
    }
    spawnSync("chmod", ["-R", "a+rX", home]);
  });
  afterAll(() => fs.rmSync(home, { recursive: true }));

  return () => {
    const at = temporaryFolder();
    fs.chownSync(at(), USER.uid, USER.gid);
    const env = { PATH: "/usr/bin:/bin", TMPDIR: at(), NODE: node, CLI: join(home, "dist/cli.cjs"), LC_ALL: "C" };
    const prelude = 'umask 022; millrace() { "$NODE" "$CLI" "$@"; }';
    const sh = (script, options) =>
      spawnAsUser(["bash", "-c", `${prelude}; ${script}`], { cwd: at(), env, ...options });
    return { at, sh };
  };
}
