import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { serve, tar } from "../support/downloads.js";
import { bareRemote, gitConfig, script } from "../support/hosts.js";
import { machine } from "../support/machine.js";
import { onTerminal } from "./tmux.js";

/** A user's dotfiles on a stand-in for GitHub, and an empty home that has only their key. */
async function newMachine() {
  const github = bareRemote();
  const laptop = await machine({ "~/.netrc": "machine {{@@ host @@}} password open-sesame\n" });
  const env = gitConfig({ [`url.${github.root}/.insteadOf`]: "https://github.com/" });

  const plugin = github.folder("them/greet.git").fill({ "greet.zsh": "greet() { echo hello }\n" });
  plugin.git("init", "--quiet");
  plugin.commit();
  const tool = tar({ "tool-1.0/tool": script("echo tool 1.0") });
  const server = await serve({ "/tool.tar.xz": execFileSync("xz", { input: tool }) });

  await laptop.ok("track --encrypt --template ~/.netrc");
  laptop.repo.fill({
    ".zshrc": "path+=~/.local/bin\nsource ~/.zsh/greet/greet.zsh\n",
    ".gitconfig": "[user]\nemail = {{@@ email @@}}\n[core]\neditor = {{@@ editor @@}}\n",
    "_setup/compile.sh": script("echo ran >> ~/runs; zsh -c 'zcompile ~/.zshrc'"),
    "dot.yaml": `${laptop.repo
      .read("dot.yaml")
      .replace(/^files:.*/ms, "")
      .replace(/^recipients:.*/ms, "")}
recipients: [${(await laptop.json("key")).recipient}]
ask:
  email: { prompt: Git e-mail }
  work: { prompt: A work machine?, default: false }
  editor: { prompt: Which editor?, choices: [vi, nano] }
setup:
  compile: { run: _setup/compile.sh, watch: [_setup/compile.sh] }
files:
  ~/.gitconfig: { template: true }
  ~/.netrc: { encrypt: true, template: true }
  ~/.zsh/greet: { git: "https://github.com/them/greet.git" }
  ~/.local/bin/tool: { archive: "${server.url("/tool.tar.xz")}", member: "*/tool" }
`,
  });
  github.git("init", "--quiet", "--bare", "--initial-branch=main", "me/dotfiles.git");
  laptop.repo.commit();
  laptop.repo.git("push", "--quiet", github.path("me/dotfiles.git"), "HEAD:main");

  const key = { content: laptop.read("~/.config/dot/age.key"), mode: 0o600 };
  const desktop = await machine({ "~/.config/dot/age.key": key }, { name: "desktop", env });
  return { desktop, server };
}

function expectWorking(desktop) {
  const commands = "greet; tool; git config user.email; git config core.editor; cat ~/.netrc";
  expect(execFileSync("zsh", ["-ic", commands], { env: desktop.env, encoding: "utf8" })).toBe(
    "hello\ntool 1.0\nme@example.org\nnano\nmachine desktop password open-sesame\n",
  );
  expect([desktop.mode("~/.netrc"), desktop.read("~/runs")]).toEqual([0o600, "ran\n"]);
}

test("one line turns an empty home into a working zsh, and a second run does nothing", async () => {
  const { desktop, server } = await newMachine();
  const line = "init me --apply --trust --var email=me@example.org --var editor=nano";
  await desktop.ok(line);
  expectWorking(desktop);

  const before = desktop.tree();
  expect(await desktop.json(line)).toEqual({ operation: null, changes: [], skipped: [] });
  expect(desktop.tree()).toEqual(before);
  expect(server.requests()).toHaveLength(1);
  await desktop.ok("drift");
});

test("on a terminal it asks for trust and the answers, and after Ctrl-C goes on where it stopped", async () => {
  const { desktop } = await newMachine();
  const first = onTerminal(desktop, "init me --apply");
  await first.sees("the step compile: _setup/compile.sh");
  await first.agrees("Trust main");
  await first.answers("Git e-mail", "me@example.org");
  await first.asks("A work machine?");
  first.press("C-c");
  await first.sees("exit 2");

  const second = onTerminal(desktop, "init me --apply");
  await second.answers("A work machine?");
  await second.picks("nano");
  await second.sees("exit 0");
  expect(second.screen()).not.toMatch(/Trust main|Git e-mail/);
  expectWorking(desktop);

  const third = onTerminal(desktop, "init me --apply");
  await third.sees(/Nothing to apply.*exit 0/s);
});
