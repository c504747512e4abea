import { expect, test } from "vitest";
import { allHostStates, joined, published, script, statesOn } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

test("dot git gives git's output and exit code, and leaves git its flags", async () => {
  const laptop = await machine();
  const first = await laptop.addRepo("dots", { ".vimrc": "1\n" });
  const second = await laptop.addRepo("work", { ".npmrc": "" });
  const top = ["rev-parse", "--show-toplevel"];

  expect((await laptop.ok(["git", ...top])).stdout).toBe(`${first.root}\n`);
  expect((await laptop.ok(["git", "--", ...top])).stdout).toBe(`${first.root}\n`);
  expect((await laptop.ok(["git", "--repo", "work", ...top])).stdout).toBe(`${second.root}\n`);
  const env = { GIT_DIR: second.path(".git") };
  expect((await laptop.ok("git ls-files", { env })).stdout).toBe(".vimrc\n");
  first.write(".vimrc", "2\n");
  expect(await laptop.dot("git diff --quiet")).toMatchObject({ exit: 1, stdout: "", stderr: "" });
  const help = await laptop.dot("git status -h");
  expect([help.exit, help.stdout + help.stderr]).toEqual([
    129,
    expect.stringContaining("usage: git status"),
  ]);
  expect((await laptop.ok("git --help")).stdout).toContain("Run git in the repo.");
});

test("dot git works with a broken manifest, and never on a checkout above the repo", async () => {
  const laptop = await machine({ "~/plain/.zshrc": "" });
  const repo = await laptop.addRepo("dots", { ".vimrc": "1\n", "dot.yaml": "method: symlink\n" });
  await laptop.ok("apply");
  repo.write("dot.yaml", "files: [");
  await laptop.ok("git restore dot.yaml");
  expect([await laptop.states(), repo.mode("dot.yaml")]).toEqual([{}, 0o644]);

  laptop.git("init", "--quiet");
  await laptop.ok("repo add ~/plain");
  expect((await laptop.dot("git --repo plain status")).stderr).toContain("not a git repository");
});

test("an edit through a link that git discards stays in the history", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".vimrc": "1\n" }, "--method symlink");
  await laptop.ok("apply");
  laptop.write("~/.vimrc", "never seen\n");
  await laptop.ok("git checkout -- .");
  expect((await laptop.ok("show ~/.vimrc --at 2")).stdout).toBe("never seen\n");
});

test("what git writes of a private file stays private", async () => {
  const { laptop } = await published({
    "~/.private": { content: "1", mode: 0o600 },
    "~/.open": "1",
  });
  for (const name of [".private", ".open"]) laptop.repo.remove(name);
  await laptop.ok("git restore .");
  expect([laptop.repo.mode(".private"), laptop.repo.mode(".open")]).toEqual([0o600, 0o644]);
});

test("dot git runs nothing of an untrusted repo", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { ".vimrc": "" });
  repo.fill({ ".git/hooks/post-checkout": script("touch ~/ran") });
  expect((await laptop.ok("git checkout -q -b other")).stderr).toContain(
    "hooks of dots do not run",
  );
  repo.git("config", "diff.external", "touch ~/ran");
  expect(await laptop.dot("git diff")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("repo trust"),
  });
  expect(laptop.exists("~/ran")).toBe(false);

  await laptop.ok("repo trust dots");
  await laptop.ok("git checkout -q main");
  expect(laptop.exists("~/ran")).toBe(true);
});

test("cd and why --source print paths that a shell can use", async () => {
  const laptop = await machine({ "~/.vimrc": "" });
  expect((await laptop.json("cd")).error.code).toBe("no-such-repo");
  await laptop.ok("track ~/.vimrc");
  expect((await laptop.ok("cd")).stdout).toBe(`${laptop.repo.root}\n`);
  expect((await laptop.ok("why --source ~/.vimrc")).stdout).toBe(`${laptop.repo.path(".vimrc")}\n`);
  laptop.repo.write("dot.yaml", "files:\n  ~/.link: { link: .vimrc }\n");
  expect((await laptop.json("why --source ~/.link")).error.code).toBe("no-source");
});

test("sync -m names the commit", async () => {
  const { laptop, remote } = await published({ "~/.vimrc": "1\n" });
  laptop.write("~/.vimrc", "2\n");
  expect((await laptop.dot(["sync", "-m", " "])).exit).toBe(2);
  await laptop.ok(["sync", "--save", "-m", "#12: zwölf"]);
  expect(remote.git("log", "-1", "--format=%B", "--branches")).toBe("#12: zwölf");
});

test("pull applies, hears of other hosts, and sends and commits nothing", async () => {
  const { laptop, remote } = await published({ "~/.a": "1\n", "~/.b": "1\n", "~/.c": "1\n" });
  const server = await joined(remote, "server");
  laptop.write("~/.a", "2\n");
  await laptop.ok("sync --save");
  server.write("~/.b", "saved\n");
  await server.ok("save");
  server.write("~/.c", "edited\n");
  const refs = remote.git("for-each-ref");

  expect((await server.ok("pull --dry-run")).stdout).toContain("would pull (");
  expect(server.read("~/.a")).toBe("1\n");
  expect((await server.ok("pull")).stdout).toContain("pulled 1 commit, heard from 1 host");
  expect([".a", ".b", ".c"].map((name) => server.read(name))).toEqual([
    "2\n",
    "saved\n",
    "edited\n",
  ]);
  expect(server.repo.git("status", "--porcelain")).toBe(" M .b");
  expect([remote.git("for-each-ref"), statesOn(remote).length]).toEqual([refs, 1]);
  expect(await allHostStates(server)).toEqual({ "server ~/.c": "modified" });
  await server.ok("undo");
  expect(server.read("~/.a")).toBe("1\n");
});

test("a hint names `dot git`", async () => {
  const { laptop } = await published({ "~/.a": "1\n" });
  laptop.repo.write("README.md", "");
  expect((await laptop.ok("sync")).stderr).toContain("`dot git status` lists them");
});
