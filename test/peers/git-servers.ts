import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { expect, onTestFinished, vi } from "vitest";
import { Folder } from "../support/folder.js";
import { scratch } from "../support/machine.js";

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Writes a key pair, and returns the public key. */
export function makeKey(folder, name, passphrase = "") {
  const flags = ["-q", "-t", "ed25519", "-C", "test", "-N", passphrase];
  execFileSync("ssh-keygen", [...flags, "-f", folder.path(name)], { env: folder.env });
  return folder.read(`${name}.pub`);
}

/** An sshd with its own config, host key and home. It admits the keys in `authorized_keys`. */
export async function sshServer() {
  const folder = new Folder(scratch(), { PATH: process.env.PATH });
  const hostKey = makeKey(folder, "host_key");
  const probe = net.createServer();
  const port = await listen(probe);
  await once(probe.close(), "close");
  folder.fill({
    authorized_keys: "",
    sshd_config: `
      ListenAddress 127.0.0.1:${port}
      HostKey ${folder.path("host_key")}
      AuthorizedKeysFile ${folder.path("authorized_keys")}
      SetEnv HOME=${folder.root} GIT_CONFIG_NOSYSTEM=1
      AuthenticationMethods publickey
      DisableForwarding yes
      PermitUserRC no
      PidFile none
      StrictModes no
      UsePAM no
    `,
  });

  const sshd = spawn("/usr/sbin/sshd", ["-D", "-e", "-f", folder.path("sshd_config")], {
    env: folder.env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  onTestFinished(() => void sshd.kill());
  let log = "";
  sshd.stderr.on("data", (chunk) => {
    log += chunk;
  });
  await vi.waitFor(() => expect(log).toContain("Server listening"), 10_000);
  return { folder, port, hostKey };
}

/** Accepts connections and says nothing. `connections` holds all that it ever had. */
export async function silentServer() {
  const connections = [];
  const server = net.createServer((socket) => {
    connections.push(socket.on("error", () => {}).resume());
  });
  onTestFinished(() => {
    for (const socket of connections) socket.destroy();
    server.close();
  });
  return { port: await listen(server), connections };
}

/** Serves a bare repo to whoever gives this `user:password`, and returns its URL. */
export async function httpServer(remote, credentials) {
  const server = http.createServer(async (request, response) => {
    if (request.headers.authorization !== `Basic ${btoa(credentials)}`) {
      response.writeHead(401, { "WWW-Authenticate": 'Basic realm="dotfiles"' }).end();
      return;
    }
    const [path, query = ""] = request.url.split("?");
    const input = Buffer.concat(await request.toArray());
    const env = {
      ...remote.env,
      GIT_PROJECT_ROOT: remote.root,
      GIT_HTTP_EXPORT_ALL: "1",
      REMOTE_USER: "user",
      REQUEST_METHOD: request.method,
      PATH_INFO: path,
      QUERY_STRING: query,
      CONTENT_TYPE: request.headers["content-type"] ?? "",
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"] ?? "",
    };
    const output = execFileSync("git", ["http-backend"], { env, input });
    const end = output.indexOf("\r\n\r\n");
    const headers = output.subarray(0, end).toString().split("\r\n");
    response.writeHead(200, Object.fromEntries(headers.map((line) => line.split(": "))));
    response.end(output.subarray(end + 4));
  });
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${await listen(server)}/`;
}
