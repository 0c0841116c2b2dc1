import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { describe, expect, it } from "vitest";
import { projectWithPackage, SAMPLE } from "./project.js";
import { SMOKE_RESULTS } from "./smoke-results.js";

const project = projectWithPackage();

// Each makes one minified module for browsers, and is told nothing about millrace.
const BUNDLERS = {
  async esbuild(input) {
    const options = { entryPoints: [input], bundle: true, minify: true, format: "esm", write: false };
    const { outputFiles, warnings } = await esbuild.build(options);
    return { code: outputFiles[0].text, warnings };
  },
  async vite(input) {
    const warnings = [];
    const rolldownOptions = { input, preserveEntrySignatures: "strict", onwarn: (warning) => warnings.push(warning) };
    const build = { write: false, rolldownOptions };
    const { output } = await vite.build({ root: project.path(), logLevel: "silent", build });
    return { code: output[0].code, warnings };
  },
};

const wasmFolder = project.path("node_modules/millrace/dist/wasm");
/** A string that shows each heavy part in a bundle. fflate's is its table of code-length orders. */
const MARKS = [
  ...readdirSync(wasmFolder).map((file) => [file.split(".")[0], readFileSync(`${wasmFolder}/${file}`, "base64")]),
  ["fflate", "16,17,18,0,8,7,9,6"],
];

describe.each(Object.keys(BUNDLERS))("%s", (bundler) => {
  async function bundle(names, from) {
    project.write("entry.js", `export ${names} from "${from}";`);
    const { code, warnings } = await BUNDLERS[bundler](project.path("entry.js"));
    expect(warnings).toEqual([]);
    return code;
  }
  const gzippedSize = async (names, from) => gzipSync(await bundle(names, from), { level: 9 }).length;

  it("makes a working bundle of every portable entry", async () => {
    project.write(`${bundler}.js`, await bundle("*", "./smoke.js"));
    const { smoke } = await import(project.path(`${bundler}.js`));
    expect(await smoke(readFileSync(SAMPLE))).toEqual(SMOKE_RESULTS);
  });

  it.each([
    ["{ unzstd }", "millrace", "zstd"],
    ["{ unzstd }", "millrace/zstd", "zstd"],
    ["{ unzstd, ZstdReader, ZstdDecoder, ZstdDictionary }", "millrace/zstd", "zstd"],
    ["{ zstd, ZstdCompressReader, ZstdEncoder }", "millrace/zstd", "zstd-encoder"],
    ["{ gunzip, GzipReader, GzipDecoder, inflate, InflateReader, InflateDecoder }", "millrace/gzip", "inflate"],
    ["*", "millrace/gzip", "inflate fflate"],
    ["*", "millrace/tar", "tar"],
    ["*", "millrace/text", "text"],
    ["{ dechunk, ChunkedReader, ChunkedDecoder, ChunkedWriter }", "millrace/http", "http"],
    ["*", "millrace/http", "http inflate zstd"],
    ["{ openArchive, decompress, DecompressReader }", "millrace", "bzip2 inflate tar xz zstd"],
    ["{ Reader, CodecError, toTransformStream }", "millrace", ""],
  ])("%s from %s brings only: %s", async (names, from, parts) => {
    const code = await bundle(names, from);
    const found = MARKS.filter(([, mark]) => code.includes(mark)).map(([name]) => name);
    expect(found.join(" ")).toBe(parts);
  });

  it.each(["millrace", "millrace/zstd"])("fits unzstd from %s in 15 KB, gzipped", async (from) => {
    expect(await gzippedSize("{ unzstd }", from)).toBeLessThanOrEqual(15_000);
  });

  it("fits all that decodes zstd in 19 KB, gzipped", async () => {
    const names = "{ unzstd, ZstdReader, ZstdDecoder, ZstdDictionary, readZstdFrameHeader }";
    expect(await gzippedSize(names, "millrace/zstd")).toBeLessThanOrEqual(19_000);
  });
});
