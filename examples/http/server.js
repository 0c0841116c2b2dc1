// A keep-alive HTTP/1.1 server on node:net. It answers each request with its method, its target and its decoded body.
//   node examples/http/server.js 8080
import { createServer } from "node:net";
import { fileURLToPath } from "node:url";
import { ChunkedWriter, CodecError, Reader, readRequest } from "millrace";

const MAX_BODY_SIZE = 2 ** 20;

async function answer(request, socket) {
  if (request.expectsContinue) socket.write("HTTP/1.1 100 Continue\r\n\r\n");
  const content = await request.body.bytes({ maxOutputSize: MAX_BODY_SIZE });
  const pieces = [`${request.method} ${request.target}\n`, content];
  const head = "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\nX-Content-Type-Options: nosniff\r\n";
  // HTTP/1.0 has no chunks, so there the body ends with the connection.
  if (request.version === "1.0") {
    for (const piece of [`${head}Connection: close\r\n\r\n`, ...(request.method === "HEAD" ? [] : pieces)])
      socket.write(piece);
    return false;
  }
  socket.write(`${head}Transfer-Encoding: chunked\r\n${request.keepAlive ? "" : "Connection: close\r\n"}\r\n`);
  if (request.method !== "HEAD") {
    const body = new ChunkedWriter(socket);
    for (const piece of pieces) await body.write(piece);
    await body.end();
  }
  return request.keepAlive;
}

async function serve(socket) {
  socket.on("error", () => {});
  // With leaveOpen, a bad request does not close the socket before it has been answered.
  const connection = Reader.from(socket, { leaveOpen: true });
  try {
    for (let request = await readRequest(connection); request && (await answer(request, socket)); ) {
      request = await readRequest(connection);
    }
  } catch (error) {
    if (error instanceof CodecError)
      socket.write("HTTP/1.1 400 Bad Request\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
  }
  await connection.close();
  socket.end().resume();
}

// A client may finish sending before it has had its answers.
export const createEchoServer = () => createServer({ allowHalfOpen: true }, serve);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const server = createEchoServer().listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
    console.log(`Listening on http://127.0.0.1:${server.address().port}`);
  });
}
