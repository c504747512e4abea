import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { bareMachine, which } from "../../support/fake-managers.js";

async function machineWanting(list, flags = "--trust") {
  const laptop = await bareMachine();
  await laptop.addRepo("dotfiles", { "_packages/laptop/npm.txt": list }, flags);
  laptop.npmHas({ yarn: "1.0.0" });
  return laptop;
}

test("without --yes and a terminal, and in a dry run, it shows the plan and installs nothing", async () => {
  const laptop = await machineWanting("eslint\nyarn\n");
  const stdout = expect.stringContaining("npm install --global eslint");

  expect(await laptop.dot("packages install")).toMatchObject({ exit: 1, stdout });
  expect(await laptop.dot("packages install --yes --dry-run")).toMatchObject({ exit: 0, stdout });
  expect(laptop.installs()).toEqual([]);
});

test("a repo that is not trusted installs nothing", async () => {
  const laptop = await machineWanting("eslint\n", "");

  expect(await laptop.json("packages install --yes")).toMatchObject({
    error: { code: "untrusted" },
  });
  expect(laptop.installs()).toEqual([]);
});

test("it carries on past a failure, and names it", async () => {
  const laptop = await machineWanting("broken\neslint\n");
  laptop.fake("npm", `case "$*" in ls*) echo '{}';; *broken) exit 7;; *) echo chatter;; esac`);

  const { exit, stdout } = await laptop.dot("packages install --yes --json");

  expect(exit).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    changes: [{ manager: "npm", name: "eslint", action: "install" }],
    skipped: [{ name: "broken", reason: "npm exited with 7" }],
  });
});

test("a line that is more than a name is passed over with a warning", async () => {
  const laptop = await machineWanting("--force\neslint --save\n$(echo x)\npnpm\n");

  const { stderr } = await laptop.ok("packages install --yes");

  expect(laptop.installs()).toEqual(["npm install --global pnpm"]);
  expect(stderr).toContain('npm.txt, line 1: "--force" is not a package name');
});

test("with lists of several other profiles, --from has to choose", async () => {
  const laptop = await bareMachine();
  const lists = { "_packages/home/npm.txt": "yarn\n", "_packages/work/npm.txt": "eslint\n" };
  await laptop.addRepo("dotfiles", lists, "--trust");
  laptop.npmHas({});

  const { error } = await laptop.json("packages install --yes");
  await laptop.ok("packages install --yes --from work");

  expect(error.hint).toContain("home or work");
  expect(laptop.installs()).toEqual(["npm install --global eslint"]);
});

/** Serves one package, on this machine, as an npm registry would. */
async function registryOf(folder, name) {
  const manifest = { name, version: "1.0.0" };
  folder.write("package/package.json", JSON.stringify(manifest));
  const tarball = execFileSync("tar", ["czf", "-", "package"], { cwd: folder.root });
  const server = createServer((request, response) => {
    const versions = { "1.0.0": { ...manifest, dist: { tarball: `${url}/package.tgz` } } };
    const index = JSON.stringify({ name, "dist-tags": { latest: "1.0.0" }, versions });
    response.end(request.url.endsWith(".tgz") ? tarball : index);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  return url;
}

test("with the real npm, a second home reports a missing package and installs it", async () => {
  const [laptop, desktop] = [await bareMachine(), await bareMachine({}, { name: "desktop" })];
  const registry = await registryOf(laptop.outside, "hello");
  for (const host of [laptop, desktop]) {
    host.ownProcess = true;
    host.bin.fill({ npm: { link: which("npm") }, node: { link: process.execPath } });
    Object.assign(host.env, {
      npm_config_prefix: host.outside.path("prefix"),
      npm_config_registry: registry,
      npm_config_audit: "false",
    });
  }
  laptop.outside.write("prefix/lib/node_modules/hello/package.json", '{"version": "1.0.0"}');
  await laptop.ok("packages save --manager npm");
  laptop.repo.commit();
  desktop.git("clone", "--quiet", laptop.repo.root, "dotfiles");
  await desktop.ok("repo add ~/dotfiles --trust");

  expect(await desktop.packageStates()).toEqual(["missing npm hello"]);
  await desktop.ok("packages install --yes");

  expect(desktop.outside.exists("prefix/lib/node_modules/hello/package.json")).toBe(true);
  expect(await desktop.packageStates()).toEqual([]);
});
