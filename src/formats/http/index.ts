export type { MessageOptions } from "./body.js";
export { ChunkedDecoder, ChunkedReader, dechunk } from "./chunked.js";
export type { ChunkExtensions, ChunkedOptions } from "./chunked-codec.js";
export { ChunkedWriter, type ChunkedWriterOptions } from "./chunked-writer.js";
export type { HttpHeaders } from "./headers.js";
export type { HttpResponseHead } from "./heads.js";
export {
  type HttpMessage,
  type HttpRequest,
  type HttpResponse,
  type ResponseOptions,
  readRequest,
  readResponse,
} from "./message.js";
export type { CodingDecoder } from "./supplied-coding.js";
