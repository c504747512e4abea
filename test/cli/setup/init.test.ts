import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serve } from "../../support/downloads.js";
import { bareMachine, which } from "../../support/fake-managers.js";
import { bareRemote, gitConfig } from "../../support/hosts.js";
import { dotInShell, machine, project } from "../../support/machine.js";

/** A remote that holds these files. */
async function remoteWith(files, remote = bareRemote()) {
  const author = await machine();
  const repo = await author.addRepo("dots", files);
  repo.git("push", "--quiet", remote.root, "main");
  return remote;
}

test.each([
  ["me", "me/dotfiles.git"],
  ["me/config", "me/config.git"],
  ["me/.files.git", "me/.files.git"],
])("init %s clones from GitHub", async (name, path) => {
  const github = bareRemote();
  github.git("init", "--quiet", "--bare", "--initial-branch=main", path);
  await remoteWith({ ".vimrc": "vim" }, github.folder(path));
  const env = gitConfig({ [`url.${github.root}/.insteadOf`]: "https://github.com/" });
  const laptop = await machine({}, { env });

  await laptop.ok(`init ${name} --apply`);
  expect(laptop.read("~/.vimrc")).toBe("vim");
  expect(laptop.repo.git("config", "remote.origin.url")).toBe(`https://github.com/${path}`);
  expect((await laptop.json(`init ${name} --apply`)).changes).toEqual([]);
});

test("a local repo wins over a GitHub user of its name", async () => {
  const laptop = await machine();
  laptop.git("clone", "--quiet", (await remoteWith({ ".vimrc": "vim" })).root, "me");
  await laptop.ok("init me --apply");
  expect(laptop.read("~/.vimrc")).toBe("vim");
});

test("init goes through steps, packages and files in order, and goes on where it stopped", async () => {
  const server = await serve({ "/tool": { status: 503 } });
  const remote = await remoteWith({
    "dot.yaml": `
ask: { email: E-mail }
setup:
  first: { run: "echo first >> ~/log", before: true }
  last: "cat ~/.gitconfig ~/tool > ~/both && echo last >> ~/log"
files:
  ~/.gitconfig: { template: true }
  ~/tool: { url: "${server.url("/tool")}" }
`,
    ".gitconfig": "# {{@@ email @@}}\n",
    "_packages/laptop/npm.txt": "yarn\n",
  });
  const laptop = await bareMachine();
  laptop.bin.fill({ bash: { link: which("bash") }, cat: { link: which("cat") } });
  laptop.write("~/npm.json", '{"dependencies":{}}');
  const install = `echo packages >> ~/log; echo '{"dependencies":{"yarn":{"version":"1"}}}' > ~/npm.json`;
  laptop.fake("npm", `if [ "$1" = ls ]; then cat ~/npm.json; else ${install}; fi`);
  const line = `init ${remote.root} --apply --trust --packages --var email=me@example.org`;

  expect(await laptop.dot(line)).toMatchObject({ exit: 1 });
  server.set("/tool", "tool\n");
  await laptop.ok(line);
  expect(laptop.read("~/log")).toBe("first\npackages\nlast\n");
  expect(laptop.read("~/both")).toBe("# me@example.org\ntool\n");
  expect(await laptop.json(line)).toEqual({ operation: null, changes: [], skipped: [] });
});

test("init stores answers without --apply too", async () => {
  const remote = await remoteWith({ "dot.yaml": "ask: { work: { default: false } }" });
  const laptop = await machine();
  await laptop.ok(`init ${remote.root} --var work=yes`);
  expect((await laptop.json("vars")).vars).toContainEqual(
    expect.objectContaining({ name: "work", value: true }),
  );
});

test("the recipe for dev containers works as it is written, twice", async () => {
  const recipe = fs
    .readFileSync(join(project, "docs/new-machine.md"), "utf8")
    .split("## Dev containers")[1];
  const [install, manifest] = [...recipe.matchAll(/```\w+\n(.*?)```/gs)].map(([, text]) => text);
  const container = await machine({
    "~/.bashrc": "the image's\n",
    "~/.local/bin/dotledger": { content: `#!/bin/sh\nexec ${dotInShell} "$@"\n`, mode: 0o755 },
    "~/dotfiles/install.sh": { content: install, mode: 0o755 },
    "~/dotfiles/dot.yaml": manifest,
    "~/dotfiles/.bashrc": "mine\n",
    "~/dotfiles/.netrc": "not for containers",
  });
  for (const _ of [1, 2])
    execFileSync(container.path("~/dotfiles/install.sh"), { env: container.env, stdio: "pipe" });

  expect(container.read("~/.bashrc")).toBe("mine\n");
  expect(await container.states()).toEqual({});
  expect([container.exists("~/install.sh"), container.exists("~/.netrc")]).toEqual([false, false]);
});
