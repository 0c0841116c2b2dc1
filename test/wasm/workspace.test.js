import { preload, unzstd } from "millrace";
import { expect, it, vi } from "vitest";
import { zstdKernel } from "../../src/formats/zstd/kernel.ts";
import { Kernel } from "../../src/wasm/kernel.ts";
import { Workspace } from "../../src/wasm/workspace.ts";
import { expectCodecError } from "../support/expect.js";
import { seededRandom } from "../support/random.js";

const STATE = 4096;
const smallKernel = () => new Kernel({ ...zstdKernel.spec, homeHeapSize: 200_000 });

it("keeps each workspace's state and range, and never detaches another's view, whatever happens around it", () => {
  const kernel = smallKernel();
  const random = seededRandom(1);
  const live = [];
  const fill = (held, size) => {
    const { workspace, mark } = held;
    const kept = workspace.size;
    const { bytes } = workspace.reserve(kept + size, kept);
    if (kept === 0) bytes.fill(mark, STATE, STATE + kernel.spec.stateSize);
    held.view = bytes
      .fill(mark, workspace.start + kept, workspace.start + workspace.size)
      .subarray(workspace.start)
      .subarray(0, workspace.size);
  };
  for (let step = 0; step < 2000; step++) {
    const action = live.length < 5 ? 0 : random(3);
    if (action === 0) live.push({ workspace: new Workspace(kernel), mark: 1 + (step % 255) });
    const index = action === 0 ? live.length - 1 : random(live.length);
    if (action === 2) live.splice(index, 1)[0].workspace.release();
    else fill(live[index], 1 + random(2 ** (4 + random(15))));

    const { workspace, mark, view } = live[random(live.length)];
    const { bytes } = workspace.enter();
    const found = [
      view[0],
      view.at(-1),
      view[random(view.length)],
      bytes[STATE],
      bytes[STATE + kernel.spec.stateSize - 1],
    ];
    expect(found).toEqual(Array(5).fill(mark));
  }
});

it("joins freed regions, so that a large one fits again", () => {
  const kernel = smallKernel();
  const workspaces = Array.from({ length: 6 }, () => new Workspace(kernel));
  for (const workspace of workspaces) workspace.reserve(15_000);
  for (const index of [1, 3, 5, 2, 0, 4]) workspaces[index].release();
  expect(new Workspace(kernel).reserve(180_000) === kernel.home).toBe(true);
});

it("names the CSP directive where WebAssembly cannot compile", async () => {
  const refuse = () => {
    throw new EvalError("refused");
  };
  vi.stubGlobal("WebAssembly", { Module: refuse, compile: refuse });
  try {
    await expectCodecError(
      () => unzstd(Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0)),
      "WASM_UNAVAILABLE",
      /wasm-unsafe-eval/,
    );
    await expectCodecError(() => preload(), "WASM_UNAVAILABLE", /wasm-unsafe-eval/);
  } finally {
    vi.unstubAllGlobals();
  }
  await preload();
});
