export { extract } from "./extract.js";
export type { ExtractOptions, ExtractProgress, ExtractResult } from "./extract-options.js";
export { openFile } from "./file-source.js";
export { toNodeTransform } from "./node-transform.js";
export { type PackDirectoryOptions, packDirectory } from "./pack-directory.js";
