// The tar kernel: checksums, numbers, pax records, and the way from one header to the next. It sees only headers and
// metadata, since copying the files' contents into its memory would cost more than all the parsing.
import "../common/layout";

export { checkBlock, readHeader } from "./header";
export { readNumber } from "./numbers";
export { readPaxRecord } from "./pax";
