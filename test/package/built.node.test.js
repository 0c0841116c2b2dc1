import { describe, expect, it } from "vitest";
import { projectWithPackage, SAMPLE } from "./project.js";
import { MAIN_RESULTS, SMOKE_RESULTS } from "./smoke-results.js";

const project = projectWithPackage();

describe("the built package", () => {
  it("runs every entry", () => {
    expect(JSON.parse(project.node("main.js", SAMPLE))).toEqual(MAIN_RESULTS);
  });

  it("compiles nothing once preload has its .wasm files", () => {
    expect(JSON.parse(project.node("preload.js", SAMPLE))).toEqual(SMOKE_RESULTS);
  });

  it("maps a stack trace to the source", () => {
    const script = 'import { unzstd } from "millrace/zstd"; try { unzstd("") } catch (e) { console.log(e.stack) }';
    const stack = project.node("--enable-source-maps", "--input-type=module", "--eval", script);
    expect(stack).toMatch(/at unzstd .*src.formats.zstd.index\.ts:\d+/);
  });
});

describe.each([
  { module: "NodeNext", moduleResolution: "NodeNext" },
  { module: "ESNext", moduleResolution: "bundler" },
])("its types, with $moduleResolution resolution", (resolution) => {
  const options = { ...resolution, exactOptionalPropertyTypes: true };

  it("compile without Node's", () => project.typecheck("portable.ts", options));

  it("compile without the DOM's", () => project.typecheck("node.ts", { ...options, types: ["node"], lib: ["ES2022"] }));
});
