import { expect, test } from "vitest";
import { gitConfig } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const TOKEN = `ghp_${"a1B".repeat(12)}`;

async function edited(before, after, flags = "") {
  const laptop = await machine(before);
  await laptop.ok(`track ${Object.keys(before).join(" ")} ${flags}`);
  return laptop.fill(after);
}

test("--stat, --name-only and --reverse", async () => {
  const laptop = await edited(
    { ".a": "1\n2\n", ".bin": "\0a" },
    { ".a": "1\n3\n4\n", ".bin": "\0bc" },
  );
  expect(await laptop.dot("diff --stat")).toMatchObject({
    exit: 1,
    stdout:
      " ~/.a   | 3 ++-\n ~/.bin | Binary files differ: 2 and 3 bytes.\n 2 files changed, 2 insertions(+), 1 deletion(-)\n",
  });
  expect((await laptop.dot("diff --name-only")).stdout).toBe("~/.a\n~/.bin\n");
  expect((await laptop.dot("diff -R ~/.a")).stdout).toBe(
    "--- ~/.a (on disk)\n+++ ~/.a (in main)\n@@ -1,3 +1,2 @@\n 1\n-3\n-4\n+2\n",
  );
  expect((await laptop.json("diff --reverse --at 1 ~/.a")).entries).toMatchObject([
    { added: 1, removed: 2 },
  ]);
});

test("--color stands alone or with a value, and marks the words that changed", async () => {
  const laptop = await edited(
    { ".a": "set tabstop=4 list\nsame\nall old\n" },
    { ".a": "set tabstop=8 list\nsame\nwholly new\n" },
  );
  const output = async (flags, env = {}) => (await laptop.dot(`diff ${flags}`, { env })).stdout;
  const coloured = await output("--color ~/.a", { NO_COLOR: "1" });
  expect(coloured).toContain("\x1b[32m+set tabstop=\x1b[7m8\x1b[27m list\x1b[0m");
  expect(coloured).toContain("\x1b[32m+wholly new\x1b[0m");
  expect([await output("--color=always"), await output("--color always")]).toEqual([
    coloured,
    coloured,
  ]);
  for (const flags of ["--color=never", "--no-color"]) {
    expect(await output(flags, { FORCE_COLOR: "1" })).toBe(await output(""));
  }
  expect((await laptop.dot("diff --color=blue")).exit).toBe(2);
});

test("--reveal shows a masked value and an encrypted file", async () => {
  const laptop = await edited({ ".a": "1\n" }, { ".a": `token=${TOKEN}\n`, ".netrc": "old\n" });
  await laptop.ok("track --encrypt .netrc");
  laptop.write(".netrc", "hunter2\n");
  expect((await laptop.dot("diff")).stdout).not.toMatch(/ghp_|hunter2/);
  expect((await laptop.dot("diff --reveal")).stdout).toMatch(/\+token=ghp_[\s\S]*-old\n\+hunter2/);
});

test("a line with LF that is added to a file with CRLF is the only change", async () => {
  const laptop = await edited({ ".a": "1\r\n2\r\n" }, { ".a": "1\r\n2\r\n3\n" });
  expect((await laptop.json("diff")).entries).toMatchObject([{ added: 1, removed: 0 }]);
});

test("--tool gives git's difftool the real target, and only a masked copy of a secret", async () => {
  const laptop = await edited(
    { ".a": "old\n", ".b": "1\n" },
    { ".a": "new\n", ".b": `token=${TOKEN}\n`, "tmp/.keep": "" },
  );
  const env = {
    TMPDIR: laptop.path("tmp"),
    ...gitConfig({
      "diff.tool": "mine",
      "difftool.mine.cmd": 'cat "$LOCAL" "$REMOTE"',
      "difftool.edit.cmd": 'echo more >> "$REMOTE"',
    }),
  };
  expect(await laptop.dot("diff --tool", { env })).toMatchObject({
    exit: 1,
    stdout: "old\nnew\n1\ntoken=********\n",
  });
  expect((await laptop.dot("diff --tool .b --reveal", { env })).stdout).toContain(TOKEN);
  await laptop.dot("diff --tool=edit .a", { env });
  expect(laptop.read(".a")).toBe("new\nmore\n");
  expect(await laptop.dot("diff --tool=unheard-of .a", { env })).toMatchObject({ exit: 2 });
  expect(Object.keys(laptop.folder("tmp").tree())).toEqual([".keep"]);
});
