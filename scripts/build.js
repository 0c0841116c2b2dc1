// Builds the kernels into build/, then the JavaScript, the .wasm files and the type declarations into dist/.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const kernels = readdirSync("assembly").filter((name) => existsSync(`assembly/${name}/index.ts`));
const entriesOf = (folders) =>
  folders
    .filter((name) => existsSync(`src/${name}/index.ts`))
    .map((name) => ({ in: `src/${name}/index.ts`, out: name }));
const portableEntries = [{ in: "src/index.ts", out: "index" }, ...entriesOf(["zstd", "gzip", "tar", "http", "text"])];

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => readdirSync(folder).map((name) => `${folder}/${name}`);

async function compileKernel(name) {
  const output = `build/${name}.wasm`;
  const inputs = ["asconfig.json", ...[`assembly/${name}`, "assembly/shared", "src/abi"].flatMap(filesIn)];
  if (inputs.every((input) => modifiedAt(input) < modifiedAt(output))) return;
  const asc = await import("assemblyscript/asc");
  const outputs = ["--outFile", output, "--textFile", `build/${name}.wat`];
  const { error } = await asc.main([`assembly/${name}/index.ts`, ...outputs], { stderr: process.stderr });
  if (error) throw new Error(`the ${name} kernel does not compile: ${error.message}`);
}

// Node pays for each file it loads, so an entry is a few shared chunks rather than a file for each module.
const bundle = (options) =>
  build({
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    target: "es2022",
    packages: "external",
    sourcemap: true,
    chunkNames: "chunks/[name]-[hash]",
    logLevel: "warning",
    ...options,
  });

// workerd refuses to compile bytes, so its build imports the .wasm files where the others inline them.
const importWasmFiles = {
  name: "import-wasm-files",
  setup: ({ onResolve }) =>
    onResolve({ filter: /\.wasm$/ }, ({ path }) => ({ path: `../wasm/${basename(path)}`, external: true })),
};

for (const name of kernels) await compileKernel(name);
rmSync("dist", { recursive: true, force: true });
for (const name of kernels) cpSync(`build/${name}.wasm`, `dist/wasm/${name}.wasm`);
const inlineWasm = { loader: { ".wasm": "base64" } };
await bundle({ ...inlineWasm, outdir: "dist", entryPoints: [...portableEntries, ...entriesOf(["node"])] });
await bundle({ ...inlineWasm, outdir: "dist", entryPoints: entriesOf(["cli"]), chunkNames: "cli/[name]-[hash]" });
await bundle({
  outdir: "dist/workerd",
  entryPoints: portableEntries,
  chunkNames: "[name]-[hash]",
  plugins: [importWasmFiles],
});
if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly"], { stdio: "inherit" });
