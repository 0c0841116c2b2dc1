// Both ends of connections within this process. An end that a test does not look at must not crash it.
import { once } from "node:events";
import * as http from "node:http";
import * as http2 from "node:http2";
import * as net from "node:net";
import { ignore, serve } from "../support/pipeline.js";

const quiet = (emitter) => emitter.on("error", ignore);

export async function sockets() {
  const { server, port } = await serve(net.createServer());
  const near = quiet(net.connect(port, "127.0.0.1"));
  const [far] = await once(server, "connection");
  return { near, far: quiet(far) };
}

/** A POST whose head has arrived. `answer` gives the response as the client sees it. */
export async function http1Exchange() {
  const { server, url } = await serve(http.createServer());
  const client = quiet(http.request(url, { method: "POST", agent: new http.Agent({ keepAlive: true }) }));
  const answered = new Promise((resolve) => client.on("response", resolve));
  client.flushHeaders();
  const [request, response] = await once(server, "request");
  return { client, request, response, answer: () => answered, hangUp: () => client.destroy() };
}

export async function http2Exchange() {
  const { server, url } = await serve(http2.createServer());
  const session = quiet(http2.connect(url));
  const client = quiet(session.request({ ":method": "POST" }));
  const [request, response] = await once(server, "request");
  return { client, request, response, answer: async () => client, hangUp: () => client.destroy() };
}
