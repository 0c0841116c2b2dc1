export type { ZipReaderOptions } from "./archive.js";
export type { ZipOptions } from "./read-directory.js";
export { ZipReader } from "./reader.js";
export { type UnzippedEntry, unzip } from "./unzip.js";
