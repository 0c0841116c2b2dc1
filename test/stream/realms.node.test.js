import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { preload, unzstd } from "millrace";
import { expect, it } from "vitest";
import { textOf } from "../support/bytes.js";
import { inFreshProcess, ROOT } from "../support/node.js";
import { rawBlock, zstdFrame } from "../support/zstd-builder.js";

it("preload takes a module of another realm, and nothing that is no module", async () => {
  const bytes = readFileSync(`${ROOT}/dist/wasm/zstd.wasm`);
  await preload({ zstd: runInNewContext("new WebAssembly.Module(bytes)", { bytes }) });
  expect(textOf(unzstd(zstdFrame([rawBlock("hello")])))).toBe("hello");
  await expect(preload({ zstd: bytes })).rejects.toThrow("must be a WebAssembly.Module");
});

it.each(["class {}", "class extends Uint8Array {}"])("text is right where the global Buffer is a %s", (source) => {
  const roundTrips = ({ encodeWtf8, decodeWtf8 }, source) => {
    globalThis.Buffer = new Function(`return ${source}`)();
    const texts = ["\ud800é".repeat(200), "a".repeat(5000)];
    return texts.map((text) => decodeWtf8(encodeWtf8(text)) === text);
  };
  expect(inFreshProcess(roundTrips, source)).toEqual([true, true]);
});
