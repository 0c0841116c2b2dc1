// The HTTP kernel: chunked framing, and the end of a head.
import "../common/layout";

export { consumed, dataLeft, dechunk, lineLength, outputReached, passData, reset } from "./chunked";
export { findHeadEnd } from "./head";
