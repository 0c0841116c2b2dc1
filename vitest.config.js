import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("src", import.meta.url));

/** Gives a .wasm import as base64, as the build does. */
const inlineWasm = {
  name: "inline-wasm",
  enforce: "pre",
  load: (id) => (id.endsWith(".wasm") ? `export default "${readFileSync(id, "base64")}";` : null),
};

// A test's file name says what it needs: nothing (x.test.js), Node (x.node.test.js), or programs such as zstd and tar.
const project = (name, include, exclude = []) => ({ extends: true, test: { name, include, exclude } });

export default defineConfig({
  plugins: [inlineWasm],
  resolve: { alias: [{ find: /^millrace(\/\w+)?$/, replacement: `${source}$1/index.ts` }] },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    execArgv: ["--expose-gc"],
    projects: [
      project("portable", ["test/**/*.test.js"], ["test/**/*.*.test.js"]),
      project("node", ["test/**/*.node.test.js"]),
      project("tools", ["test/**/*.tools.test.js"]),
    ],
  },
});
