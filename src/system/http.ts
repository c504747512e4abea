import { type IncomingMessage, request as plainRequest, type RequestOptions } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectSecurely, createSecureContext, rootCertificates } from "node:tls";
import { toPath } from "./home.js";
import { env, perRun } from "./process-context.js";
import { exists, readText } from "./read.js";
import { builtinModule } from "./runtime.js";

// `fetch` is not used: it decodes bodies, and each runtime's own treats proxies differently.

export type Reply = IncomingMessage;

export interface HttpRequest {
  readonly url: URL;
  /** By default GET. */
  readonly method?: "GET" | "HEAD" | undefined;
  readonly proxy: URL | undefined;
  /** The value of the Authorization header. */
  readonly authorization: string | undefined;
  /** Closes every connection of the request, at any stage. */
  readonly signal: AbortSignal;
}

/** A proxy has answered CONNECT with an error. */
export class TunnelRefused extends Error {
  constructor(readonly status: number) {
    super(`status ${status}`);
  }
}

/** Sends one request on a connection of its own. It follows no redirect, and decodes nothing. */
export async function httpRequest({
  url,
  method = "GET",
  proxy,
  authorization,
  signal,
}: HttpRequest): Promise<Reply> {
  const isTunnelled = proxy !== undefined && url.protocol === "https:";
  const forwarder = isTunnelled ? undefined : proxy;
  const socket = isTunnelled
    ? open(url, signal, await openTunnel(url, proxy, signal))
    : open(forwarder ?? url, signal);
  return send(socket, signal, {
    method,
    path: `${forwarder ? url.origin : ""}${url.pathname}${url.search}`,
    headers: {
      Host: url.host,
      "User-Agent": "dotledger",
      Accept: "*/*",
      "Accept-Encoding": "identity",
      ...(authorization && { Authorization: authorization }),
      ...(forwarder && proxyHeaders(forwarder)),
    },
  });
}

/** The first address that the system gives for a host's name. */
export async function addressOf(host: string): Promise<string> {
  return (await builtinModule("node:dns").promises.lookup(host)).address;
}

/** The Authorization header for a URL's `user:password`, if it has one. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (username === "" && password === "") return undefined;
  // A URL holds only ASCII. Unlike decodeURIComponent, this accepts a stray percent sign.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, "latin1").toString("base64")}`;
}

/** A URL's host name, without the brackets of an IPv6 address. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

async function openTunnel(url: URL, proxy: URL, signal: AbortSignal): Promise<Socket> {
  const socket = open(proxy, signal);
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = { Host: path, Connection: "keep-alive", ...proxyHeaders(proxy) };
  const { statusCode = 0 } = await send(socket, signal, { method: "CONNECT", path, headers });
  if (statusCode !== 200) throw new TunnelRefused(statusCode);
  return socket;
}

function proxyHeaders(proxy: URL): Record<string, string> {
  const authorization = basicAuthorization(proxy);
  return authorization ? { "Proxy-Authorization": authorization } : {};
}

function open(url: URL, signal: AbortSignal, tunnel?: Socket): Socket {
  const address = { host: hostOf(url), port: portOf(url) };
  const socket =
    url.protocol === "https:"
      ? connectSecurely({
          ...address,
          socket: tunnel,
          servername: isIP(address.host) ? undefined : address.host,
          secureContext: trustedAuthorities(),
        })
      : connect(address);
  // The request reports a socket's errors. One that comes after the request must not end dot.
  socket.on("error", () => {});
  signal.addEventListener("abort", () => socket.destroy());
  return socket;
}

function send(socket: Socket, signal: AbortSignal, options: RequestOptions): Promise<Reply> {
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    plainRequest({ ...options, createConnection: () => socket })
      .on("response", resolve)
      .on("connect", resolve)
      .on("error", reject)
      .end();
  });
}

/** The runtime's own authorities, and those in the files that the environment names. */
const trustedAuthorities = perRun(() => {
  const { NODE_EXTRA_CA_CERTS, SSL_CERT_FILE } = env();
  const files = [...new Set([NODE_EXTRA_CA_CERTS, SSL_CERT_FILE])]
    .flatMap((file) => (file ? [toPath(file)] : []))
    .filter(exists);
  if (files.length === 0) return undefined;
  return createSecureContext({ ca: [...rootCertificates, ...files.map(readText)] });
});
