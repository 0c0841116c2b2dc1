import { chunksOf, join, joinAll } from "./bytes.js";

/** `content` as chunks whose lengths `size` gives, with no last chunk. */
export const chunksIn = (content, size) =>
  joinAll([...chunksOf(join(content), size)].map((data) => join(`${data.length.toString(16)}\r\n`, data, "\r\n")));

export const chunkedBody = (content, size = 1000, trailers = "") =>
  join(chunksIn(content, size), `0\r\n${trailers}\r\n`);

/** A message, from its start line and fields, and its body as it goes on the wire. */
export const message = (lines, body = "") => join(`${lines.join("\r\n")}\r\n\r\n`, body);
