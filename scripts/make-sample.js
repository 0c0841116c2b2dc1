// Makes examples/sample.tar.zst with GNU tar and zstd. The same programs always give the same bytes.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { crc32, deflateSync } from "node:zlib";

function pngChunk(type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A PNG whose pixels `colorAt(x, y)` gives as indexes into `palette`. */
function png(width, height, palette, colorAt) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const row = (y) => [0, ...Array.from({ length: width }, (_, x) => colorAt(x, y))];
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    pngChunk("IHDR", header),
    pngChunk("PLTE", Buffer.from(palette.join(""), "hex")),
    pngChunk("IDAT", deflateSync(Buffer.from(Array.from({ length: height }, (_, y) => row(y)).flat()))),
    pngChunk("IEND", Buffer.alloc(0)),
  ]);
}

function waterWheel() {
  const palette = ["fdf0d9", "f7bd6b", "cfdcc0", "6b4530", "9a6842", "7cc4cf", "3d9db3", "1f6f8b"];
  const [sky, sun, hill, rim, timber, ...waves] = palette.keys();
  return png(640, 420, palette, (x, y) => {
    const wave = waves.findLast((_, depth) => y > 300 + 36 * depth + 8 * Math.sin(x / 34 + 2 * depth));
    if (wave) return wave;
    const radius = Math.hypot(x - 260, y - 200);
    const angle = Math.atan2(y - 200, x - 260) + 0.2;
    const isOnRay = (count) => Math.abs(Math.sin((angle * count) / 2)) * radius < 2 * count;
    if (radius < 20 || Math.abs(radius - 126) < 7 || Math.abs(radius - 92) < 4) return rim;
    if (radius < 156 && isOnRay(radius < 92 ? 8 : 16)) return timber;
    if (y > 240 + 26 * Math.sin(x / 110)) return hill;
    return Math.hypot(x - 520, y - 96) < 44 ? sun : sky;
  });
}

function flowTable(year) {
  const row = (_, day) => {
    const date = new Date(Date.UTC(year, 0, day + 1)).toISOString().slice(0, 10);
    return `${date},${Math.round(420 + 180 * Math.cos(day / 58) + 25 * Math.sin(day * year))}\n`;
  };
  return `date,litres_per_second\n${Array.from({ length: 365 }, row).join("")}`;
}

const files = {
  "README.md": "# A sample archive\n\nA millrace is the channel that carries water to a mill wheel.\n",
  "mill.json": `${JSON.stringify({ wheel: "undershot", diameterMetres: 4.2, paddles: 16 }, null, 2)}\n`,
  "data/flow-2022.csv": flowTable(2022),
  "data/flow-2023.csv": flowTable(2023),
  "images/wheel.png": waterWheel(),
  "notes/glossary.txt": "headrace  the channel above the wheel\ntailrace  the channel below it\n",
  "notes/Mühlgraben.txt": "Der Mühlgraben führt das Wasser zum Rad.\n",
};

const folder = mkdtempSync(join(tmpdir(), "millrace-sample-"));
try {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, "sample", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  symlinkSync("flow-2023.csv", join(folder, "sample/data/latest.csv"));
  const fixed = ["--sort=name", "--mtime=2024-01-01 12:00Z", "--owner=miller:1000", "--group=mill:1000"];
  const tar = execFileSync("tar", ["-c", "--format=ustar", ...fixed, "--mode=u=rwX,go=rX", "-C", folder, "sample"]);
  const archive = execFileSync("zstd", ["-19", `--stream-size=${tar.length}`], { input: tar });
  writeFileSync(new URL("../examples/sample.tar.zst", import.meta.url), archive);
} finally {
  rmSync(folder, { recursive: true });
}
