import { spawnSync } from "node:child_process";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { published, script } from "../support/hosts.js";
import { machine } from "../support/machine.js";
import { httpServer, makeKey, silentServer, sshServer } from "./git-servers.js";
import { onTerminal } from "./tmux.js";

const PATIENCE_MS = 20_000;

/** Gives a host a key that the server admits, and an ssh that reads only scratch files. */
function connect(host, server, { passphrase = "", options = "", flags = "", before = "" } = {}) {
  const ssh = host.outside.folder("ssh").fill({});
  const key = makeKey(ssh, "key", passphrase);
  server.folder?.write("authorized_keys", server.folder.read("authorized_keys") + key);
  ssh.fill({
    known_hosts: server.hostKey ? `[127.0.0.1]:${server.port} ${server.hostKey}` : "",
    config: `
      Port ${server.port}
      IdentityFile ${ssh.path("key")}
      IdentitiesOnly yes
      IdentityAgent none
      UserKnownHostsFile ${ssh.path("known_hosts")}
      GlobalKnownHostsFile /dev/null
      ControlPath ${ssh.path("control")}
      ${options}
    `,
    ssh: script(`
      echo $$ >>${ssh.path("pids")}
      ${before}
      exec ssh -F ${ssh.path("config")} ${flags} "$@"
    `),
  });
  host.git("config", "--global", "core.sshCommand", ssh.path("ssh"));
  return ssh;
}

/** A laptop with an edit to ~/.a that is not yet on its remote, which it reaches over ssh. */
async function overSsh(server, options) {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const ssh = connect(laptop, server, options);
  const url = `ssh://127.0.0.1${remote.root}`;
  laptop.repo.git("remote", "set-url", "origin", url);
  laptop.write("~/.a", "edited\n");
  return { laptop, remote, ssh, url };
}

function onRemote(remote, source) {
  const branch = remote.git("for-each-ref", "--format=%(refname)", "refs/heads/");
  return remote.git("show", `${branch}:${source}`);
}

/** Runs dot as cron would, with no controlling terminal. Throws if it hangs. */
async function unattended(host, line, env = {}) {
  const { child, done } = host.start(line, { env, detached: true });
  let timer = null;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => {
      reject(new Error(`dot ${line} did not end within ${PATIENCE_MS} ms`));
      process.kill(-child.pid, "SIGKILL");
    }, PATIENCE_MS);
  });
  const result = await Promise.race([done, late]).finally(() => clearTimeout(timer));
  return { ...result, output: result.stdout + result.stderr };
}

/** Every hint in a command's JSON, wherever it stands. */
function hintsIn(json) {
  const hints = [];
  JSON.parse(json, (key, value) => key === "hint" && hints.push(value));
  return hints.join("\n");
}

/** Syncs on a terminal, and answers the prompt as often as it comes: once for each connection. */
async function syncAnswering(host, prompt, answer) {
  const user = onTerminal(host, `sync --save; echo $? >${host.outside.path("exit")}`);
  await user.sees(prompt);
  for (let answered = 1; !host.outside.exists("exit"); answered++) {
    user.press("-l", answer);
    user.press("Enter");
    await user.sees(new RegExp(`(${prompt}[^]*){${answered + 1}}|exit \\d`));
  }
  return Number(host.outside.read("exit"));
}

function isRunning(pid) {
  const { stdout, error } = spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" });
  if (error) throw error;
  return /^[^Z]/.test(stdout.trim());
}

describe("ssh", () => {
  test("one host pushes, and another clones and syncs back", async () => {
    const server = await sshServer();
    const { laptop, remote, url } = await overSsh(server);
    remote.fill({ "hooks/post-receive": script(`echo "$HOME" >${remote.path("home")}`) });
    await laptop.ok("sync --save");
    expect(remote.read("home").trim()).toBe(server.folder.root);

    const desktop = await machine({}, { name: "desktop" });
    connect(desktop, server);
    await desktop.ok(`init ${url} --apply --trust`);
    expect(desktop.read("~/.a")).toBe("edited\n");
    desktop.write("~/.a", "desktop\n");
    await desktop.ok("sync --save");
    await laptop.ok("sync");
    expect(laptop.read("~/.a")).toBe("desktop\n");
  });

  describe.each([
    {
      words: "Permission denied (publickey)",
      hint: /(?<!host )\bkeys?\b/i,
      spoil: (server) => server.folder.write("authorized_keys", ""),
    },
    {
      words: "Host key verification failed",
      hint: /host key|known_hosts/i,
      spoil: (_, ssh) => ssh.write("known_hosts", ""),
    },
  ])("$words", ({ words, hint, spoil }) => {
    test("sync quotes it, with a hint", async () => {
      const server = await sshServer();
      const { laptop, ssh } = await overSsh(server);
      spoil(server, ssh);

      expect(await unattended(laptop, "sync --save")).toMatchObject({
        exit: 1,
        output: expect.stringContaining(words),
      });
      const { stdout } = await unattended(laptop, "sync --json");
      expect(stdout).toContain(words);
      expect(hintsIn(stdout)).toMatch(hint);
    });

    test("init quotes it, with a hint", async () => {
      const server = await sshServer();
      const { url } = await overSsh(server);
      const desktop = await machine({}, { name: "desktop" });
      spoil(server, connect(desktop, server));

      const { exit, stdout } = await unattended(desktop, `init ${url} --json`);
      expect({ exit, ...JSON.parse(stdout) }).toMatchObject({
        exit: 2,
        error: { message: expect.stringContaining(words), hint: expect.stringMatching(hint) },
      });
    });
  });

  test("on a terminal, a key's passphrase is asked for", async () => {
    const { laptop, remote } = await overSsh(await sshServer(), { passphrase: "open sesame" });
    expect(await syncAnswering(laptop, "Enter passphrase", "open sesame")).toBe(0);
    expect(onRemote(remote, ".a")).toBe("edited");
  });

  // ssh writes this line to stderr, and waits until the hardware key is touched.
  const confirm = 'echo "Confirm user presence for key" >&2';

  test("on a terminal, a request to touch the key shows while ssh waits", async () => {
    const before = `${confirm}; read -r _ </dev/tty`;
    const { laptop, remote } = await overSsh(await sshServer(), { before });
    expect(await syncAnswering(laptop, "Confirm user presence", "y")).toBe(0);
    expect(onRemote(remote, ".a")).toBe("edited");
  });

  test("without a terminal, that request reaches stderr while ssh waits", async () => {
    const before = `${confirm}; until [ -e ~/touched ] || [ ! -d ~ ]; do sleep 0.1; done`;
    const { laptop } = await overSsh(await sshServer(), { before });
    const { child, done } = laptop.start("sync --save", { detached: true });
    const seen = [];
    child.stderr.on("data", (chunk) => seen.push(chunk));
    try {
      await vi.waitFor(() => expect(seen.join("")).toContain("Confirm user presence"), 10_000);
    } finally {
      laptop.write("~/touched", "");
      await done;
    }
    expect(await done).toMatchObject({ exit: 0 });
  });

  test("without a terminal, a key with a passphrase fails and does not wait", async () => {
    const { laptop, remote } = await overSsh(await sshServer(), { passphrase: "open sesame" });
    expect(await unattended(laptop, "sync --save")).toMatchObject({
      exit: 1,
      output: expect.stringContaining("Permission denied (publickey)"),
    });
    expect(onRemote(remote, ".a")).toBe("a");
  });

  test.each([
    ["sync", 1],
    ["init", 2],
  ])("%s gives up on a silent server, and leaves no ssh behind", async (command, exit) => {
    const server = await silentServer();
    const { laptop, url } = await overSsh(server);
    const desktop = await machine({}, { name: "desktop" });
    connect(desktop, server);
    const [host, line] = command === "sync" ? [laptop, "sync --save"] : [desktop, `init ${url}`];

    expect(await unattended(host, line, { DOT_GIT_TIMEOUT: "3" })).toMatchObject({ exit });
    expect(server.connections).not.toHaveLength(0);
    const pids = host.outside.read("ssh/pids").trim().split("\n");
    await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 2_000);
  });

  test.each([
    ["closes stderr", ""],
    ["keeps stderr open", "-v"],
  ])("a ControlPersist master that %s does not hold dot up", async (_, flags) => {
    const options = "ControlMaster auto\nControlPersist 60";
    const { laptop, remote, ssh } = await overSsh(await sshServer(), { options, flags });
    const control = (request) =>
      spawnSync("ssh", ["-F", ssh.path("config"), "-O", request, "127.0.0.1"], { env: ssh.env });
    onTestFinished(() => void control("exit"));

    expect(await unattended(laptop, "sync --save")).toMatchObject({ exit: 0 });
    expect(onRemote(remote, ".a")).toBe("edited");
    expect(control("check").status, "the master lives on").toBe(0);
  });
});

describe("http", () => {
  async function overHttp(helper) {
    const { laptop, remote } = await published({ "~/.a": "a\n" });
    laptop.repo.git("remote", "set-url", "origin", await httpServer(remote, "me:open-sesame"));
    laptop.outside.fill({ "credential-helper": script(helper) });
    laptop.git("config", "--global", "credential.helper", laptop.outside.path("credential-helper"));
    laptop.write("~/.a", "edited\n");
    return { laptop, remote };
  }

  test("the user's credential helper signs in", async () => {
    const { laptop, remote } = await overHttp("echo username=me; echo password=open-sesame");
    expect(await unattended(laptop, "sync --save")).toMatchObject({
      exit: 0,
      output: expect.not.stringContaining("open-sesame"),
    });
    expect(onRemote(remote, ".a")).toBe("edited");
  });

  test("a credential helper that fails is quoted", async () => {
    const { laptop, remote } = await overHttp('echo "the vault is locked" >&2; exit 1');
    expect(await unattended(laptop, "sync --save")).toMatchObject({
      exit: 1,
      output: expect.stringContaining("the vault is locked"),
    });
    expect(onRemote(remote, ".a")).toBe("a");
  });
});
