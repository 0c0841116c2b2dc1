// Memory is measured in processes of their own, with the built package.
import { describe, expect, it } from "vitest";
import { inFreshProcess } from "../support/node.js";

const MIB = 2 ** 20;

it("makes no memory on import, and one for the kernel that is used", () => {
  const counts = inFreshProcess(async (m) => {
    const memories = m.watchMemories();
    new m.ZstdReader([]);
    const before = memories().length;
    m.unzstd(m.zstdFrame([m.rawBlock("a")]));
    return [before, memories().length];
  });
  expect(counts).toEqual([0, 1]);
});

it("holds 1,000 streams with a megabyte of history each in far fewer memories than Chromium's 124", () => {
  const { open, afterwards } = inFreshProcess(async (m) => {
    const memories = m.watchMemories();
    const frame = m.zstdFrame([...m.runBlocks(m.MIB, 1)], { windowLog: 23 });
    const readers = Array.from({ length: 1000 }, () => new m.ZstdReader(frame));
    for (let block = 0; block < 8; block++) for (const reader of readers) await reader.skip(131072);
    const open = memories().length;
    for (const reader of readers) await reader.close();
    await m.collect();
    return { open, afterwards: memories().length };
  });
  expect(open).toBeLessThan(30);
  expect(afterwards).toBe(1);
});

it("takes no memory for a header's claim", () => {
  const { wasm, buffers, codes } = inFreshProcess(async (m) => {
    const memories = m.watchMemories();
    const options = { maxWindowSize: 2 ** 31 };
    const claim = Buffer.concat([m.frameHeader({ windowLog: 31, contentSize: 2 ** 30 }), m.rawBlock("a")]);
    const decoder = new m.ZstdDecoder(options);
    const codes = [[...decoder.push(claim)].length];
    let buffers = 0;
    const attempt = (work) =>
      Promise.resolve()
        .then(work)
        .catch((error) => {
          buffers = Math.max(buffers, process.memoryUsage().arrayBuffers);
          codes.push(error.code);
        });
    await attempt(() => m.unzstd(claim, options));
    await attempt(async () => (await new m.TarReader([m.header("big", { size: 2 ** 30 }), claim]).next()).body.bytes());
    return { wasm: Math.max(...memories()), buffers, codes };
  });
  expect(codes).toEqual([1, "TRUNCATED", "TRUNCATED"]);
  expect(wasm).toBeLessThan(16 * MIB);
  expect(buffers).toBeLessThan(32 * MIB);
});

describe("a large window's memory is given back", () => {
  it.each(["end", "error", "close", "abandonment"])("on %s", (ending) => {
    const { during, after } = inFreshProcess(async (m, how) => {
      const memories = m.watchMemories();
      const chunks = [
        m.frameHeader({ windowLog: 26 }),
        ...m.runBlocks(40 * m.MIB),
        how === "end" ? m.LAST_BLOCK : Uint8Array.of(7, 0, 0),
      ];
      const held = { reader: new m.ZstdReader(chunks) };
      await held.reader.skip(39 * m.MIB);
      const during = m.sum(memories());
      if (how === "close") await held.reader.close();
      else if (how === "abandonment") held.reader = undefined;
      else await held.reader.bytes().catch(() => {});
      await m.collect();
      return { during, after: m.sum(memories()), position: held.reader?.position };
    }, ending);
    expect(during).toBeGreaterThan(40 * MIB);
    expect(after).toBeLessThan(16 * MIB);
  });
});

it("is back where it began after 100,000 streams have ended, failed, been closed or been abandoned", () => {
  const [before, after] = inFreshProcess(async (m) => {
    const memories = m.watchMemories();
    const text = Buffer.from("some text, ".repeat(9));
    const kinds = [
      [m.ZstdReader, m.zstdFrame([m.rawBlock(text), m.matchBlock("", 5, 9)])],
      [m.GzipReader, m.gzipSync(text)],
      [m.ChunkedReader, Buffer.from("3\r\nabc\r\n0\r\n\r\n")],
      [m.TranscodeReader, Buffer.from("grüße ü")],
    ];
    const measureAfter = async (count) => {
      for (let index = 0; index < count; index++) {
        const [Class, input] = kinds[index % 4];
        const ending = (index >> 2) % 4;
        const reader = new Class(ending === 1 ? input.subarray(0, -1) : input);
        await (ending < 2 ? reader.bytes().catch(() => {}) : reader.take(1));
        if (ending === 2) await reader.close();
      }
      await m.collect();
      return { wasm: m.sum(memories()), heap: process.memoryUsage().heapUsed };
    };
    return [await measureAfter(1000), await measureAfter(100_000)];
  });
  expect(after.wasm).toBe(before.wasm);
  expect(after.heap - before.heap).toBeLessThan(2 * MIB);
});

it("lists 10 GB through a 128 MiB window within Node's own memory, the window and 32 MiB", () => {
  const { entries, growth } = inFreshProcess(async (m) => {
    const before = m.peakResidentSize();
    async function* source() {
      yield m.frameHeader({ windowLog: 27 });
      for (let index = 0; index < 10; index++) {
        yield m.rawBlock(m.header(`file-${index}`, { size: 2 ** 30 }));
        yield* m.runBlocks(2 ** 30, 1);
      }
      yield* [m.rawBlock(m.END_MARKER), m.LAST_BLOCK];
    }
    let entries = 0;
    for await (const _ of m.openArchive(source())) entries++;
    return { entries, growth: m.peakResidentSize() - before };
  });
  expect(entries).toBe(10);
  expect(growth).toBeLessThan((128 + 32) * MIB);
});
