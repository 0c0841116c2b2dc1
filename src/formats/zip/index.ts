export type { ZipOptions } from "./read-directory.js";
export { type UnzippedEntry, unzip } from "./unzip.js";
