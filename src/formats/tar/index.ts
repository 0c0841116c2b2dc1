export type { TarEntry, TarEntryType } from "./entry.js";
export { type PackEntry, packTar } from "./pack.js";
export type { TarOptions } from "./parser.js";
export { TarReader } from "./reader.js";
export { type UntarredEntry, untar } from "./untar.js";
