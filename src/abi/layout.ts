// The files in this folder are compiled twice, as AssemblyScript into the kernels and as TypeScript into the facade,
// so they hold only integer constants and enums.

/** Where a kernel's own memory begins: first the running stream's state, then scratch space. Its constant data lies below. */
export const STATE = 4096;

/** How far past their end the kernels' vector copies may read and write. Every output buffer has this much to spare. */
export const COPY_SLACK = 64;
