import { expect, test } from "vitest";
import { gitConfig } from "../support/hosts.js";
import { machine } from "../support/machine.js";
import { onTerminal } from "./tmux.js";

const LONG = Array.from({ length: 300 }, (_, line) => `line ${line}\n`).join("");

async function edited(content, env = {}) {
  const laptop = await machine({ "~/.rc": "set tabstop=4\n" }, { env });
  await laptop.ok("track ~/.rc");
  laptop.write("~/.rc", content);
  return laptop;
}

test("save --patch and apply --patch read their answers from the terminal", async () => {
  const laptop = await edited("set tabstop=4\nalias g=git\n\n# conda\nconda init\n");
  const user = onTerminal(laptop, "save --patch");
  for (const [question, key] of [
    ["(1/1) Save this hunk [y,n,q,a,d,s,?]", "s"],
    ["(1/2) Save", "y"],
    ["(2/2) Save", "n"],
  ]) {
    await user.sees(question);
    user.press(key, "Enter");
  }
  await user.sees("exit 0");
  expect(laptop.repo.read(".rc")).toBe("set tabstop=4\nalias g=git\n");

  const again = onTerminal(laptop, "apply --patch");
  await again.sees("-conda init");
  again.press("y", "Enter");
  await again.sees("exit 0");
  expect(await laptop.states()).toEqual({});
});

test("a long diff opens in less, and a short one does not", async () => {
  const laptop = await edited(LONG, { LESS: "R" });
  const user = onTerminal(laptop, "diff");
  await user.sees("+line 100");
  expect(user.screen()).not.toMatch(/line 299|exit 1/);
  user.press("q");
  await user.sees("exit 1");
  await onTerminal(laptop, "diff --no-pager").sees(/line 299\s+exit 1/);
  laptop.write("~/.rc", "short\n");
  await onTerminal(laptop, "diff").sees(/\+short\s+exit 1/);
});

test("git's core.pager gets even a short diff: delta shows it side by side", async () => {
  const laptop = await edited(
    "set tabstop=8\n",
    gitConfig({ "core.pager": `${process.env.DELTA} --side-by-side` }),
  );
  await onTerminal(laptop, "diff").sees(/set tabstop=4 +│ +1 │set tabstop=8[\s\S]*exit 1/);
});

test("a pager that is not installed loses no output", async () => {
  const laptop = await edited(LONG, { PAGER: "no-such-pager" });
  await onTerminal(laptop, "diff").sees(/did not start[\s\S]*line 299\s+exit 1/);
});

test("cd starts a shell in the repo, and git's editor gets the terminal", async () => {
  const identity = { "user.name": "dot test", "user.email": "test@example.org" };
  const laptop = await edited(
    "",
    gitConfig({ ...identity, "core.editor": 'f() { echo "message?"; head -n 1 > "$1"; }; f' }),
  );
  const user = onTerminal(laptop, "cd");
  await user.sees("a new shell");
  user.press("git add .rc; exit 3", "Enter");
  await user.sees(/^exit 3/m);

  const committer = onTerminal(laptop, "git commit");
  await committer.sees("message?");
  committer.press("Typed", "Enter");
  await committer.sees("exit 0");
  expect(laptop.repo.git("log", "--format=%s")).toBe("Typed");
});
