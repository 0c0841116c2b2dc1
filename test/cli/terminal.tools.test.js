// The CLI on a terminal, which the script program provides; and beside iconv.
import { expect, it } from "vitest";
import { formatProgress } from "../../src/cli/progress.ts";
import { cliFolder } from "../support/cli.js";
import { expectBytes } from "../support/expect.js";
import { shell } from "../support/node.js";
import { randomText } from "../support/random.js";
import * as Z from "../support/zstd-builder.js";

const onTerminal = (at, command) =>
  shell(`script -qec '${command.replace("millrace", '"$NODE" "$CLI"')}' /dev/null || true`, { cwd: at() }).toString();
const zstd = (content) => Z.zstdFrame([Z.rawBlock(content)]);

it("writes text to a terminal, but binary data only with --force", () => {
  const { at } = cliFolder({ text: zstd("hello"), binary: zstd("\x1b[2J") });
  expect(onTerminal(at, "millrace decompress -c text")).toBe("hello");
  expect(onTerminal(at, "millrace decompress -c binary")).toMatch(/^millrace: binary: binary output is not written/);
  expect(onTerminal(at, "millrace decompress -c binary --force")).toBe("\x1b[2J");
});

it("does not wait for an archive to be typed", () =>
  expect(onTerminal(cliFolder().at, "millrace list")).toMatch(/is a terminal/));

it("shows progress on a terminal, and only there, and then clears it", () => {
  const { at } = cliFolder({ x: zstd("data") });
  const slowly = "(cat x; sleep 2) | millrace decompress -o /dev/null";
  expect(onTerminal(at, slowly).split("\r").slice(-2)).toEqual([expect.stringMatching(/^16 B +\d+ B\/s/), "\x1b[K"]);
  expect(shell(`${slowly} 2>&1`, { cwd: at() }).toString()).toBe("");
  expect(formatProgress(2 ** 20, 2 ** 22, 25)).toBe("[######------------------] 25%  1.0 MiB  41.0 KiB/s  1:15 left");
});

it("transcodes marked files as iconv does", () => {
  const text = `\ufeff${randomText(400_000).toWellFormed()}\r\n`;
  const le = Buffer.from(text, "utf16le");
  const { at, run } = cliFolder({ le, be: Buffer.from(le).swap16(), utf8: text });
  for (const [name, from] of [
    ["le", "UTF-16"],
    ["be", "UTF-16"],
    ["utf8", "UTF-8"],
  ]) {
    expectBytes(run(`transcode ${name}`).bytes, shell(`iconv -f ${from} -t UTF-8 ${name}`, { cwd: at() }));
  }
});
