import { checkChoice } from "./base/arguments.js";
import { inflateKernel } from "./formats/gzip/kernel.js";
import { httpKernel } from "./formats/http/kernel.js";
import { tarKernel } from "./formats/tar/kernel.js";
import { textKernel } from "./formats/text/kernel.js";
import { zstdKernel } from "./formats/zstd/kernel.js";
import type { CompiledModule } from "./wasm/arena.js";

/** A kernel, as in the name of its file, `millrace/wasm/NAME.wasm`. */
export type KernelName = "zstd" | "inflate" | "tar" | "http" | "text";

/**
 * Compiles the kernels without blocking. It is never needed, since each is otherwise compiled at its first use. Given
 * `modules`, compiled from the `.wasm` files of this same version, it uses those and compiles nothing.
 *
 * @throws CodecError `WASM_UNAVAILABLE` where WebAssembly is missing or forbidden.
 */
export async function preload(modules?: Partial<Record<KernelName, CompiledModule>>): Promise<void> {
  const kernels = { zstd: zstdKernel, inflate: inflateKernel, tar: tarKernel, http: httpKernel, text: textKernel };
  const names = Object.keys(kernels) as KernelName[];
  for (const [name, module] of Object.entries(modules ?? {})) {
    if (!(module instanceof WebAssembly.Module)) throw new TypeError(`modules.${name} must be a WebAssembly.Module`);
    await kernels[checkChoice(name, "a kernel's name", names)].preload(module);
  }
  if (!modules) await Promise.all(names.map((name) => kernels[name].preload()));
}
