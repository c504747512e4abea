import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";
import { config } from "../../support/repos/dotdrop.js";

test("verbs whose meaning is sure work", async () => {
  const laptop = await machine({ ".a": "1\n", ".b": "", ".c": "" });
  await laptop.ok("-n add .a .b");
  expect(laptop.exists(".local/share")).toBe(false);
  await laptop.ok("track .a .b .c");
  const { stdout } = await laptop.ok("list");
  for (const verb of ["ls", "managed"]) expect((await laptop.ok(verb)).stdout).toBe(stdout);
  laptop.write(".a", "2\n");
  for (const line of ["save -n", "-n save", "re-add -n"]) await laptop.ok(line);
  expect((await laptop.ok("cat .a")).stdout).toBe("1\n");
  await laptop.ok("re-add");
  await laptop.ok("forget .b");
  await laptop.ok("rm --cached .c");
  expect([laptop.repo.read(".a"), laptop.repo.exists(".b"), laptop.exists(".c")]).toEqual([
    "2\n",
    false,
    true,
  ]);
  expect((await laptop.ok("version")).stdout).toBe((await laptop.ok("--version")).stdout);
  expect((await laptop.ok("forget --help")).stdout).toContain("dot untrack");
});

test.each([
  ["rm .a", "`dot untrack <file>`"],
  ["commit -m x", "`dot sync --save -m <message>`"],
  ["push", "`dot sync`"],
  ["revert .a", "`dot apply --force <file>`"],
  ["-D vim", "`dot untrack <path>`"],
  ["-n git push", "leave out -n"],
  ["gx", "`dot --help`"],
  ["gcc", "`dot --help`"],
  ["gti", "`dot git`"],
  ["stauts", "`dot status`"],
  ["log .a", "`dot history <file>`"],
  ["apply -p", "--patch"],
  ["apply -p .a", "--patch"],
  ["track -p .a", "`dot save --patch`"],
])("dot %s does nothing, and names what to run", async (line, hint) => {
  const laptop = await machine({ ".a": "" });
  expect(await laptop.dot(line)).toMatchObject({
    exit: 2,
    stdout: "",
    stderr: expect.stringContaining(hint),
  });
  expect(Object.keys(laptop.tree())).toEqual([".a"]);
});

test("update saves, and says so unless there is a dotdrop repo", async () => {
  const laptop = await machine({ ".a": "1" });
  await laptop.ok("track .a");
  laptop.write(".a", "2");
  for (const line of ["update -n", "-n remove .a"]) await laptop.ok(line);
  expect(laptop.repo.read(".a")).toBe("1");
  expect((await laptop.ok("update")).stderr).toContain("does not pull: `dot pull`");
  expect(laptop.repo.read(".a")).toBe("2");
  await laptop.addRepo("dots", {
    "config.yaml": config(["f_b: { src: b, dst: ~/.b }"]),
    "dotfiles/b": "",
  });
  expect((await laptop.ok("update")).stderr).toBe("");
});

test("aliases complete as their commands do", async () => {
  const laptop = await machine({ ".vimrc": "" });
  await laptop.ok("track .vimrc");
  const answer = async (line) => (await laptop.ok(["completions", "answer", "--", line])).stdout;
  for (const words of ["forget", "cat", "re-add", "update", "status", "blame", "diff --color"]) {
    expect(await answer(`dot ${words} ~/.v`), words).toBe("paths\t~/.v\n~/.vimrc\n");
  }
  expect(await answer("dot add ~/.v")).toBe("files\t~/.v\n");
});

test("the main help is short, and --all describes every command", async () => {
  const laptop = await machine();
  const [short, all] = [(await laptop.ok("--help")).stdout, (await laptop.ok("help --all")).stdout];
  expect(short.split("\n").length).toBeLessThanOrEqual(36);
  expect([
    /^ {2}doctor +\w/m.test(short),
    short.includes("doctor"),
    /^ {2}doctor +\w/m.test(all),
  ]).toEqual([false, true, true]);
});
