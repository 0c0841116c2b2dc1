// In a zip, a body that cannot be read concerns its own entry alone.
import * as fs from "node:fs";
import { extract } from "millrace/node";
import { expect, it } from "vitest";
import { cliFolder } from "../support/cli.js";
import { shell } from "../support/node.js";
import { contentsOf } from "../support/tree.js";

function setUp() {
  const folder = cliFolder({ damaged: "original text", locked: "secret", empty: "", good: "fine" });
  shell("zip -q0 x.zip damaged; zip -qP word x.zip locked empty; zip -q x.zip good", { cwd: folder.at() });
  const bytes = fs.readFileSync(folder.at("x.zip"));
  bytes[bytes.indexOf("original")] ^= 1;
  fs.writeFileSync(folder.at("x.zip"), bytes);
  return folder;
}

it("reports each such entry once, and leaves none of them on disk", async () => {
  const { at } = setUp();
  const errors = [];
  await extract(at("x.zip"), at("out"), { onError: ({ entry, code }) => errors.push(`${entry} ${code}`) });
  expect(errors).toEqual(["damaged CHECKSUM_MISMATCH", "locked UNSUPPORTED", "empty UNSUPPORTED"]);
  expect(contentsOf(at("out"))).toEqual({ good: "fine" });
});

it.each(["-C out", "-O"])("extract %s goes on only with --keep-going", (flags) => {
  const { run } = setUp();
  const outcome = ({ status, error }) => [status, error.match(/^millrace: /gm).length];
  expect(outcome(run(`extract x.zip ${flags}`))).toEqual([1, 1]);
  expect(outcome(run(`extract x.zip ${flags} --keep-going`))).toEqual([1, 3]);
});

it("says that the fault of an entry is a zip's", async () => {
  const { at } = setUp();
  await expect(extract(at("x.zip"), at("out"), { maxPathDepth: 0 })).rejects.toMatchObject({ format: "zip" });
});
