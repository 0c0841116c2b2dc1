// The main paths, inside programs that replace or hide parts of the platform.
import { readFileSync } from "node:fs";
import { createContext, runInContext } from "node:vm";
import { build } from "esbuild";
import { chromium } from "playwright";
import { describe, expect, it, onTestFinished } from "vitest";
import { launchOptions } from "../browser/launch.js";
import { SAMPLE } from "../package/project.js";
import { hostProject, installed, NODE_RESULTS, PORTABLE_RESULTS } from "./project.js";

const project = hostProject();
const sample = readFileSync(SAMPLE);
const load = (path) => `require(${JSON.stringify(installed(path))})`;

/** A script that defines `program.portable`. */
async function bundle() {
  const options = { bundle: true, format: "iife", globalName: "program", write: false };
  return (await build({ entryPoints: [project.path("portable.js")], ...options })).outputFiles[0].text;
}

describe("in Node", () => {
  const fakeTimers = `const clock = ${load("@sinonjs/fake-timers")}.install({ toNotFake: ["nextTick", "queueMicrotask"] });
    passTime = () => clock.tick(1000);`;
  const HOSTS = {
    "zone.js": load("zone.js/bundles/zone-node.umd.js"),
    "fake timers": fakeTimers,
    "Node's mock timers": `const { timers } = require("node:test").mock;
      timers.enable();
      passTime = () => timers.tick(1000);`,
  };

  describe.each(Object.keys(HOSTS))("under %s", (host) => {
    const program = 'const { inNode } = await import("./in-node.js");';
    it.each(["before", "after"])("that comes %s the import", (order) => {
      // A test runner keeps its process alive, which timers that were fake before the import cannot.
      const script = `let passTime;
        const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
        const deadline = setTimeout(process.exit, 30_000, 1).${order === "before" ? "ref" : "unref"}();
        (async (stopWaiting) => {
          ${order === "before" ? `${HOSTS[host]}; ${program}` : `${program} ${HOSTS[host]}`};
          console.log(JSON.stringify(await inNode(() => [passTime?.(), block(15)])));
          stopWaiting(deadline);
        })(clearTimeout);`;
      project.write("host.cjs", script);
      expect(JSON.parse(project.node("--no-warnings", "host.cjs"))).toEqual(NODE_RESULTS);
    });
  });
});

it.each(["node", "jsdom"])("under Jest with ES modules, in its %s environment", (environment) => {
  project.write("expected.json", JSON.stringify(NODE_RESULTS));
  const config = JSON.stringify({ transform: {}, testTimeout: 30_000, modulePaths: [installed("")] });
  const jest = [installed("jest/bin/jest.js"), "--config", config, "--no-cache", "--json", `${environment}.spec.js`];
  const { numPassedTests, numTotalTests } = JSON.parse(project.node("--experimental-vm-modules", ...jest));
  expect(numPassedTests).toBe(numTotalTests);
});

it.each([
  ["no Buffer", {}],
  ["Node's Buffer", { Buffer }],
  ["something else that is called Buffer", { Buffer: class {} }],
])("in another realm, with %s", async (_, globals) => {
  const platform = {
    AbortController,
    AbortSignal,
    Blob,
    Response,
    ReadableStream,
    WritableStream,
    TextDecoder,
    TextEncoder,
  };
  const realm = createContext({ ...platform, atob, setTimeout, clearTimeout, ...globals });
  runInContext(await bundle(), realm);
  expect(JSON.parse(JSON.stringify(await realm.program.portable(sample)))).toEqual(PORTABLE_RESULTS);
});

it("in Chromium, under zone.js", async () => {
  const browser = await chromium.launch(launchOptions.chromium);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  await page.addScriptTag({ path: installed("zone.js/bundles/zone.umd.js") });
  await page.addScriptTag({ content: await bundle() });
  const run = async (bytes) => [Promise.name, await program.portable(Uint8Array.from(bytes))];
  expect(await page.evaluate(run, [...sample])).toEqual(["ZoneAwarePromise", PORTABLE_RESULTS]);
  expect(complaints).toEqual([]);
});
