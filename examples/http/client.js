// An HTTP/1.1 client on node:net that follows redirects, on one connection for as long as it can.
//   node examples/http/client.js http://127.0.0.1:8080/
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { Reader, readResponse } from "millrace";

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 10;

function open(url) {
  if (url.protocol !== "http:") throw new Error(`this client speaks only http:, not ${url.protocol}`);
  const socket = connect(Number(url.port || 80), url.hostname.replace(/^\[|\]$/g, ""));
  return { origin: url.origin, socket, reader: Reader.from(socket) };
}

/** Gives what `use` makes of the final response, and then closes the connection. */
export async function get(address, use) {
  let url = new URL(address);
  let connection = open(url);
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const fields = `Host: ${url.host}\r\nAccept-Encoding: zstd, gzip, deflate\r\n`;
      connection.socket.write(`GET ${url.pathname}${url.search} HTTP/1.1\r\n${fields}\r\n`);
      // This also skips the body of the redirect before it.
      const response = await readResponse(connection.reader);
      if (!response) throw new Error("the server closed the connection without an answer");
      const location = response.headers.get("location");
      if (!location || !REDIRECTS.includes(response.status)) return await use(response);

      url = new URL(location, url);
      if (!response.keepAlive || url.origin !== connection.origin) {
        await connection.reader.close();
        connection = open(url);
      }
    }
    throw new Error("there are too many redirects");
  } finally {
    await connection.reader.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await get(process.argv[2], ({ body }) => body.pipeTo(process.stdout, { leaveOpen: true }));
}
