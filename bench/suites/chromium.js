import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright";
import { launchOptions } from "../../test/browser/launch.js";
import { CORPUS_NAMES, corpusFile } from "../corpus.js";

export default async function* () {
  if (!launchOptions.chromium.executablePath) return;
  const entryPoints = [fileURLToPath(new URL("../in-browser.js", import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false });
  const server = createServer(async ({ url }, response) => {
    const file = url.slice(1);
    response.end(CORPUS_NAMES.includes(file.split(".")[0]) ? await corpusFile(file) : "<!doctype html>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch(launchOptions.chromium);
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.addScriptTag({ content: outputFiles[0].text });
    const major = browser.version().split(".")[0];
    for (const table of await page.evaluate((names) => globalThis.measureAll(names), CORPUS_NAMES)) {
      yield { ...table, title: `${table.title} ${major}` };
    }
  } finally {
    await browser.close();
    server.close();
  }
}
