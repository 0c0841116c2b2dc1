// Each default limit, met in a process whose heap and WebAssembly memories are capped at 64 MiB.
import { expect, it } from "vitest";
import { inFreshProcess } from "../support/node.js";
import { LIMIT_CASES } from "./limit-cases.js";

it.each(Object.entries(LIMIT_CASES))("%s is refused", (name, { option, heldSize = 0 }) => {
  const refusal = inFreshProcess(
    async (m, caseName) => {
      const { LIMIT_CASES: cases } = await m.load("./test/fuzz/limit-cases.js");
      const before = m.peakResidentSize();
      const { code, option } = await cases[caseName].provoke().catch((error) => error);
      return { code, option, growth: m.peakResidentSize() - before };
    },
    name,
    ["--max-old-space-size=64", "--wasm-max-mem-pages=1024"],
  );
  expect(refusal).toMatchObject({ code: "LIMIT_EXCEEDED", option });
  expect(refusal.growth).toBeLessThan(heldSize + 64 * 2 ** 20);
});
