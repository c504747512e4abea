import { expect, test } from "vitest";
import { bareMachine } from "../support/fake-managers.js";
import { machine } from "../support/machine.js";
import { withRepo, withSource } from "../support/repos/chezmoi.js";
import { onTerminal } from "./tmux.js";

test("apply asks about each local edit", async () => {
  const names = [".a-keep", ".b-take", ".c-merge", ".d-skip"];
  const laptop = await machine(Object.fromEntries(names.map((name) => [name, "1\n2\n3\n"])));
  await laptop.ok(["track", ...names]);
  for (const name of names) {
    laptop.write(name, "mine\n2\n3\n");
    laptop.repo.write(name, "1\n2\ntheirs\n");
  }

  const user = onTerminal(laptop, "apply");
  await user.picks("See the diff");
  await user.sees("+mine");
  for (const answer of ["Keep mine", "Take the repo's", "Merge", "Skip"]) await user.picks(answer);
  await user.sees("exit 1");

  expect(names.map((name) => laptop.read(name))).toEqual([
    "mine\n2\n3\n",
    "1\n2\ntheirs\n",
    "mine\n2\ntheirs\n",
    "mine\n2\n3\n",
  ]);
  expect(await laptop.states()).toEqual({ "~/.d-skip": "conflict" });
});

test("a new user gets from bare dot to tracked files, fonts and packages, then to a second machine", async () => {
  const laptop = await bareMachine({
    "~/.bashrc": "alias l=ls\n",
    "~/.zshrc": `export TOKEN=ghp_${"a1B".repeat(12)}\n`,
    "~/.config/Code/User/settings.json": "{}\n",
    "~/.local/share/fonts/Mono.ttf": "\0font",
  });
  laptop.npmHas({ yarn: "1.0.0" });
  laptop.outside.git("init", "--quiet", "--bare", "remote.git");
  const remote = laptop.outside.path("remote.git");

  const user = onTerminal(laptop);
  await user.picks("Pick files");
  await user.answers("Which should dot keep?");
  await user.answers("hold a secret");
  await user.answers("installed packages too?");
  await user.picks("Sync with");
  await user.answers("URL", remote);
  await user.picks("Quit");
  await user.sees("exit 0");
  expect((await laptop.json("list")).entries).toHaveLength(3);
  expect(laptop.list("npm")).toContain("yarn");

  const desktop = await bareMachine({}, { name: "desktop" });
  desktop.npmHas({});
  const again = onTerminal(desktop);
  await again.picks("Clone my repo");
  await again.answers("URL", remote);
  await again.picks("Bring 3 files");
  await again.picks("Install the packages");
  await again.agrees("Trust main?");
  await again.agrees("Install 1 package?");
  await again.asks("What now?");
  expect(desktop.installs()).toEqual([expect.stringContaining("yarn")]);
  expect(desktop.read("~/.local/share/fonts/Mono.ttf")).toBe("\0font");
});

test("it adopts a repo that it finds, and walks through the drift with diffs", async () => {
  const laptop = await bareMachine({
    "~/.vimrc": "set mine\n",
    "~/dotfiles/.vimrc": "set theirs\n",
    "~/dotfiles/.zshrc": "new\n",
  });
  const user = onTerminal(laptop);
  await user.picks("Use the repo in ~/dotfiles");
  await user.picks("Go through 2 drifted files");
  await user.sees("+set mine");
  await user.picks("Keep the local side");
  await user.picks("Take the repo's version");
  await user.sees("No drift");

  expect([laptop.read("~/dotfiles/.vimrc"), laptop.read("~/.zshrc")]).toEqual([
    "set mine\n",
    "new\n",
  ]);
});

test("Ctrl-C at a question changes nothing, and without a terminal bare dot prints help", async () => {
  const laptop = await bareMachine({ "~/.bashrc": "alias l=ls\n" });
  const before = laptop.tree(/^$/);
  const user = onTerminal(laptop);
  await user.picks("Pick files");
  await user.asks("Which should dot keep?");
  user.press("C-c");
  await user.sees("exit 0");

  expect(laptop.tree(/^$/)).toEqual(before);
  expect((await laptop.ok("")).stdout).toBe((await laptop.ok("help")).stdout);
});

test("history can be read at 50 columns", async () => {
  const laptop = await machine({ "~/.vimrc": "1" });
  await laptop.ok("track ~/.vimrc");
  const user = onTerminal(laptop, "history ~/.vimrc", { columns: 50 });
  await user.sees("exit 0");
  expect(user.screen()).toMatch(/\d{4}-\d\d-\d\d \d\d:\d\d\n[\s\S]*EVENT +tracked\n/);
});

test("a name cannot steer the terminal, as CSV or from another host", async () => {
  const name = "~/.a\x1b[2Jb";
  const [laptop, desktop] = [
    await machine({ "~/.rc": "" }),
    await machine({ [name]: "" }, { name: "desktop" }),
  ];
  await laptop.ok("track ~/.rc");
  await desktop.ok(["track", name]);
  desktop.write(name, "edited");
  await laptop.ok("hosts import -", { input: (await desktop.ok("hosts export")).stdout });
  for (const line of ["drift --all-hosts", "report --all-hosts --format csv"]) {
    await onTerminal(laptop, line).sees(".a\\x1b[2Jb");
  }
});

test("the guide finds a chezmoi repo, and leads through its trust and its questions", async () => {
  const { host } = await withSource({
    ".chezmoi.toml.tmpl": '[data]\nemail = {{ promptString "Email address" | quote }}\n',
    "dot_a.tmpl": '{{ .email }} {{ output "echo" "hi" }}',
  });
  const terminal = onTerminal(host);
  await terminal.picks("Use the repo in ~/.local/share/chezmoi");
  await terminal.picks("Answer the repo's questions");
  await terminal.agrees("Trust");
  await terminal.answers("Email address", "me@example.org");
  await terminal.picks("Quit");
  expect(host.read(".a")).toBe("me@example.org hi\n");
});

test("--promptDefaults asks only what has no default", async () => {
  const { host } = await withRepo({
    ".chezmoi.toml.tmpl": '[data]\nsum = {{ add (promptInt "First" 1) (promptInt "Second") }}\n',
    "dot_a.tmpl": "{{ .sum }}",
  });
  const terminal = onTerminal(host, "apply --promptDefaults");
  await terminal.answers("Second", "2");
  await terminal.sees("exit 0");
  expect(host.read(".a")).toBe("3");
});
