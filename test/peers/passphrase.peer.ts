import { expect, test } from "vitest";
import { SSH_KEY, sharing, sshKey } from "../support/keys.js";
import { onTerminal } from "./tmux.js";

const QUESTION = `Passphrase for ${SSH_KEY}`;

async function lockedDesktop() {
  const { text, line } = sshKey({ passphrase: "open sesame" });
  const { laptop, desktop } = await sharing({ [SSH_KEY]: text }, { publicKeys: [line] });
  laptop.repo.write(".vimrc", "set number\n");
  return desktop;
}

test("apply asks once for all files, again after a mistake, and shows nothing typed", async () => {
  const desktop = await lockedDesktop();

  const user = onTerminal(desktop, "apply");
  await user.answers(QUESTION, "open barley");
  await user.answers("That was wrong", "open sesame");
  await user.sees("exit 0");

  expect([desktop.read("~/.netrc"), desktop.read("~/.token")]).toEqual(["one\n", "two\n"]);
  expect(user.screen()).not.toMatch(/barley|sesame/);
});

test("after three wrong answers, apply deploys the other files", async () => {
  const desktop = await lockedDesktop();

  const user = onTerminal(desktop, "apply");
  for (const guess of ["a", "", "c"]) await user.answers(QUESTION, guess);
  await user.sees("exit 1");

  expect(user.screen()).toContain(`the passphrase for ${SSH_KEY} is wrong`);
  expect([desktop.exists("~/.netrc"), desktop.exists("~/.vimrc")]).toEqual([false, true]);
});

test("Ctrl-C at the question stops the whole command", async () => {
  const desktop = await lockedDesktop();

  const user = onTerminal(desktop, "apply");
  await user.asks(QUESTION);
  user.press("C-c");
  await user.sees("exit 2");

  expect(desktop.exists("~/.vimrc")).toBe(false);
});

test("the question stays out of a pipe", async () => {
  const desktop = await lockedDesktop();

  const user = onTerminal(desktop, "apply > out");
  await user.answers(QUESTION, "open sesame");
  await user.sees("exit 0");

  expect(desktop.read("out")).toMatch(/^create/);
});

test.each(["drift", "apply --dry-run", "apply --json"])("`%s` asks nothing", async (line) => {
  const user = onTerminal(await lockedDesktop(), line, { columns: 200 });

  await user.sees(/exit [01]/);

  expect(user.screen()).not.toContain(QUESTION);
});
