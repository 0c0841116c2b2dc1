import { utimesSync, writeFileSync } from "node:fs";
import { openArchive, openUrl } from "millrace";
import { expect, it } from "vitest";
import { expectBytes } from "../support/expect.js";
import { proseBytes } from "../support/random.js";
import * as T from "../support/tar-builder.js";
import { startNginx } from "./nginx.js";

const DATA = proseBytes(1_000_000);

it("reads a file in one request, and an empty one", async () => {
  const { origin, log } = await startNginx({ data: DATA, empty: "" });
  expectBytes(await (await openUrl(`${origin}/data`)).bytes(), DATA);
  await expect.poll(log).toEqual([{ status: 206, sent: DATA.length }]);
  expect(await (await openUrl(`${origin}/empty`)).text()).toBe("");
  await expect(openUrl(`${origin}/missing`)).rejects.toThrow(/404 Not Found/);
});

it.each(["", "/gzip", "/no-ranges", "/moved"])("takes the last entry of %s/a.tar", async (folder) => {
  const tar = T.archive(T.file("a", DATA), T.file("b", DATA), T.file("c", "the last"));
  const { origin } = await startNginx({ "a.tar": tar });
  const found = [];
  for await (const { path, body } of openArchive(await openUrl(`${origin}${folder}/a.tar`))) {
    found.push(path === "c" ? await body.text() : path);
  }
  expect(found).toEqual(["a", "b", "the last"]);
});

it("refuses a file that is replaced by one of the same size", async () => {
  const { origin, pathOf } = await startNginx({ data: DATA });
  const reader = await openUrl(`${origin}/data`);
  writeFileSync(pathOf("data"), DATA.toReversed());
  utimesSync(pathOf("data"), 1e9, 1e9);
  await reader.skip(900_000);
  await expect(reader.take(1)).rejects.toMatchObject({ code: "FILE_CHANGED" });
});
