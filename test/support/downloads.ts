import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { onTestFinished } from "vitest";

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

const fixturePath = (name) =>
  fileURLToPath(new URL(`../fixtures/downloads/${name}`, import.meta.url));
export const fixture = (name) => fs.readFileSync(fixturePath(name));

/** For SSL_CERT_FILE: what `serve` shows with `tls`. It names 127.0.0.1 and files.invalid. */
export const certificateFile = fixturePath("loopback.crt");

/**
 * A server on loopback, in a thread of its own, until the test ends. A route is a body, or
 * `{ body, status, headers, chunked, pauseMs, fault }`. `pauseMs` follows each byte. The fault
 * "silent" never answers; "stall" stops, and "cut" hangs up, after half of the body.
 *
 * It is a proxy too: a route may be a whole http URL, and CONNECT leads to the server `tunnelTo`.
 */
export async function serve(routes = {}, { tls = false, tunnelTo } = {}) {
  const { port1: channel, port2 } = new MessageChannel();
  const worker = new Worker(new URL("download-server.js", import.meta.url), {
    workerData: {
      channel: port2,
      tls: tls && { cert: `${fixture("loopback.crt")}`, key: `${fixture("loopback.key")}` },
      tunnelTo: tunnelTo?.port,
    },
    transferList: [port2],
  });
  const [port] = await once(worker, "message");
  const seen = [];
  const server = {
    port,
    url: (path = "") => `${tls ? "https" : "http"}://127.0.0.1:${port}${path}`,
    set(path, route) {
      const isBody = typeof route === "string" || route instanceof Uint8Array;
      channel.postMessage({ path, route: isBody ? { body: route } : route });
    },
    /** The `{ method, path, headers }` of each request so far. */
    received() {
      for (let next = receiveMessageOnPort(channel); next; next = receiveMessageOnPort(channel)) {
        seen.push(next.message);
      }
      return [...seen];
    },
    /** The path of each request so far. */
    requests: () => server.received().map(({ path }) => path),
    close: () => worker.terminate(),
  };
  for (const [path, route] of Object.entries(routes)) server.set(path, route);
  onTestFinished(() => server.close());
  return server;
}

export const redirect = (location, status = 302) => ({ status, headers: { location } });

/**
 * The builders take members by name, or as `[name, member]` pairs where a name repeats. A member is
 * its content, or `{ content, mode, symlink, hardlink, type, size }`: `type` is tar's letter, and
 * `size` a false size. A name that ends in a slash is a directory. Nothing is checked.
 */
function toMembers(members) {
  return (Array.isArray(members) ? members : Object.entries(members)).map(([name, value]) => {
    const member = typeof value === "string" || Buffer.isBuffer(value) ? { content: value } : value;
    return {
      mode: 0o644,
      ...member,
      name: Buffer.from(name),
      isDirectory: `${name}`.endsWith("/"),
    };
  });
}

export function tar(members) {
  return Buffer.concat([...toMembers(members).flatMap(tarMember), Buffer.alloc(1024)]);
}

export const tarGz = (members) => gzipSync(tar(members));

function tarMember({ name, isDirectory, content = "", mode, symlink, hardlink, type, size }) {
  const body = Buffer.from(content);
  const usualType = symlink !== undefined ? "2" : hardlink ? "1" : isDirectory ? "5" : "0";
  const header = Buffer.alloc(512);
  const octal = (value, digits, at) => header.write(value.toString(8).padStart(digits, "0"), at);
  name.copy(header, 0, 0, 100);
  octal(mode, 7, 100);
  octal(size ?? body.length, 11, 124);
  header.write(`        ${type ?? usualType}${symlink ?? hardlink ?? ""}`, 148);
  header.write("ustar  ", 257);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  octal(checksum, 7, 148);
  const longName = { name: Buffer.from("././@LongLink"), content: name, mode, type: "L" };
  const padding = Buffer.alloc(-body.length & 511);
  return [...(name.length > 100 ? tarMember(longName) : []), header, body, padding];
}

/** With `windows`, the members have no modes. */
export function zip(members, { windows = false } = {}) {
  const [bodies, index] = [[], []];
  let offset = 0;
  for (const { name, isDirectory, content = "", mode, symlink, size } of toMembers(members)) {
    const body = Buffer.from(symlink ?? content);
    const packed = body.length > 0 ? deflateRawSync(body) : body;
    const type = symlink !== undefined ? 0o120000 : isDirectory ? 0o40000 : 0o100000;
    const shared = Buffer.concat([
      u16(20, 0, body.length > 0 ? 8 : 0, 0, 33),
      u32(crc32(body), packed.length, size ?? body.length),
      u16(name.length, 0),
    ]);
    const attributes = windows ? 0 : (type | mode) * 0x10000;
    index.push(u32(0x02014b50), u16(windows ? 20 : 0x314), shared, u16(0, 0, 0));
    index.push(u32(attributes, offset), name);
    bodies.push(Buffer.concat([u32(0x04034b50), shared, name, packed]));
    offset += bodies.at(-1).length;
  }
  const central = Buffer.concat(index);
  const counts = u16(0, 0, bodies.length, bodies.length);
  const end = [u32(0x06054b50), counts, u32(central.length, offset), u16(0)];
  return Buffer.concat([...bodies, central, ...end]);
}

const u16 = (...values) => Buffer.from(new Uint16Array(values).buffer);
const u32 = (...values) => Buffer.from(new Uint32Array(values).buffer);
