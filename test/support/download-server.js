// The thread behind `serve` in downloads.ts. It answers even while the test's own thread is blocked.
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";

const { channel, tls, tunnelTo } = workerData;
const routes = new Map();

/** Takes in the routes that were set since the last request, and reports this one. */
function routeFor({ method, url, headers }) {
  for (let next = receiveMessageOnPort(channel); next; next = receiveMessageOnPort(channel)) {
    routes.set(next.message.path, next.message.route);
  }
  channel.postMessage({ method, path: url, headers });
  return routes.get(url) ?? routes.get(url.split("?")[0]);
}

function answer(request, response) {
  const route = routeFor(request) ?? { status: 404, body: "not found" };
  const { status = 200, headers = {}, chunked = false, fault, pauseMs } = route;
  if (fault === "silent") return;
  const body = Buffer.from(route.body ?? "");
  response.writeHead(status, { ...(chunked ? {} : { "content-length": body.length }), ...headers });
  if (fault) {
    const half = body.subarray(0, body.length >> 1);
    response.write(half, () => fault === "cut" && response.socket.end());
  } else if (pauseMs) drip(response, body, pauseMs);
  else response.end(body);
}

function drip(response, body, pauseMs) {
  if (body.length === 0) response.end();
  else
    response.write(body.subarray(0, 1), () =>
      setTimeout(drip, pauseMs, response, body.subarray(1), pauseMs),
    );
}

/** Whatever host a CONNECT names, the tunnel leads to one port on loopback. */
function tunnel(request, client) {
  const { status = tunnelTo ? 200 : 502, fault } = routeFor(request) ?? {};
  client.on("error", () => {});
  if (fault === "silent") return;
  client.write(`HTTP/1.1 ${status} ${http.STATUS_CODES[status]}\r\n\r\n`);
  if (status !== 200) return void client.end();
  const server = net.connect(tunnelTo, "127.0.0.1").on("error", () => client.destroy());
  client.pipe(server).pipe(client);
}

const server = tls ? https.createServer(tls, answer) : http.createServer(answer);
server.on("connect", tunnel);
server.listen(0, "127.0.0.1", () => parentPort.postMessage(server.address().port));
