// The benchmarks' data: four pinned npm packages, fetched once into bench/.cache.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

export const CACHE = fileURLToPath(new URL(".cache", import.meta.url));

const PACKAGES = {
  typescript: "typescript@5.4.5",
  esbuild: "@esbuild/linux-x64@0.21.5",
  mdn: "@mdn/browser-compat-data@5.5.30",
  "date-fns": "date-fns@3.6.0",
};

export const hasProgram = (name) => spawnSync(name, ["--version"]).status === 0;

/** Without the zstd program, a peer's build of the same library compresses. */
export async function compressZstd(bytes, level) {
  if (hasProgram("zstd")) {
    return execFileSync("zstd", [`-${level}`, `--stream-size=${bytes.length}`], { input: bytes, maxBuffer: 2 ** 30 });
  }
  const zstd = await import("@bokuweb/zstd-wasm");
  await zstd.init();
  return zstd.compress(bytes, level);
}

/** The path of a corpus file, made on first use: `NAME.tgz`, `NAME.tar` or `NAME.LEVEL.tar.zst`. */
export async function corpusPath(file) {
  const path = join(CACHE, file);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const [name, kind] = file.split(".");
  if (kind === "tgz") {
    const packed = execFileSync("npm", ["pack", "--silent", PACKAGES[name]], { cwd: CACHE, encoding: "utf8" });
    renameSync(join(CACHE, packed.trim()), path);
  } else if (kind === "tar") {
    writeFileSync(path, gunzipSync(await corpusFile(`${name}.tgz`)));
  } else {
    writeFileSync(path, await compressZstd(await corpusFile(`${name}.tar`), Number(kind)));
  }
  return path;
}

export const corpusFile = async (file) => new Uint8Array(readFileSync(await corpusPath(file)));

export const CORPUS_NAMES = Object.keys(PACKAGES);

/** 500 pieces of 1 KiB from all over a package, each as a zstd frame of its own. */
export async function smallFrames(name) {
  const tar = await corpusFile(`${name}.tar`);
  const frames = [];
  for (let index = 0; index < 500; index++) {
    const start = Math.floor((index * tar.length) / 500);
    const output = tar.subarray(start, start + 1024);
    frames.push({ input: new Uint8Array(await compressZstd(output, 3)), output });
  }
  return frames;
}
