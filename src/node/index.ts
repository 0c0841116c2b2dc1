export { extract } from "./extract/extract.js";
export type { ExtractOptions, ExtractProgress, ExtractResult } from "./extract/extract-options.js";
export { openFile } from "./files/file-source.js";
export { toNodeTransform } from "./node-transform.js";
export { type PackDirectoryOptions, packDirectory } from "./pack/pack-directory.js";
