// The files in this folder are compiled twice, as AssemblyScript into the kernels and as TypeScript into the facade,
// so they hold only integer constants and enums.

/** Where a kernel's own memory begins: first the running stream's state, then scratch space. Its constant data lies below. */
export const STATE = 4096;
