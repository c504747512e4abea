import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { mergeText } from "../../src/text/merge.js";
import { machine } from "../support/machine.js";
import {
  everyTenthEdited,
  fewDistinct,
  numbered,
  randomFrom,
  shuffled,
} from "../support/text-shapes.js";

const RUNS = Number(process.env.DIFF_RUNS ?? 60);

function git(host, args, input) {
  const env = { PATH: process.env.PATH, HOME: host.outside.root, GIT_CONFIG_NOSYSTEM: "1" };
  return spawnSync("git", args, { cwd: host.outside.root, env, input, maxBuffer: Infinity });
}

/** A few lines replaced, dropped or added. */
function edited(lines, own, random) {
  const result = [...lines];
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const added = Array.from({ length: random(3) }, () => `${own} ${random(1e6)}\n`);
    result.splice(random(result.length + 1), random(3), ...added);
  }
  return result;
}

/** With CRLF or LF, and with or without the last line end. */
function saved(lines, form) {
  const text = form & 1 ? lines.join("").trimEnd() : lines.join("");
  return form & 2 ? text.replaceAll("\n", "\r\n") : text;
}

test("`git apply` takes what `diff` prints, and drift counts the same lines", async () => {
  const random = randomFrom(2);
  const [lines, bits] = [numbered(6000), fewDistinct(6000, 2, random)];
  const pairs = {
    reversed: [saved(lines, 0), saved(lines.toReversed(), 0)],
    short: [saved(numbered(300), 0), saved(numbered(300).toReversed(), 0)],
    shuffled: [saved(lines, 3), saved(shuffled(lines, random), 2)],
    repeating: [saved(bits, 0), saved(shuffled(bits, random), 1)],
    oneLine: ["x y ".repeat(1_100_000), `${"x y ".repeat(1_100_000)}z`],
    emptied: ["a\r\n", ""],
    filled: ["", "a\n"],
    mixed: ["a\r\nb\nc\r\n", "a\r\nB\nc\r\n"],
  };
  for (let run = 0; run < RUNS; run++) {
    const [base, crlf] = [fewDistinct(9 + random(40), 2 + random(9), random), 2 * random(2)];
    const after = [...edited(base, "new", random), "a\n", "end\n"];
    pairs[`random${run}`] = [saved(base, crlf + random(2)), saved(after, crlf + random(2))];
  }
  const names = Object.keys(pairs);
  const laptop = await machine();
  await laptop.addRepo("dotfiles", Object.fromEntries(names.map((it) => [`.${it}`, pairs[it][0]])));
  await laptop.ok("apply");
  for (const name of names) {
    laptop.write(`~/.${name}`, pairs[name][1]);
    laptop.outside.write(name, pairs[name][0]);
  }

  const { stdout } = await laptop.dot("diff");
  const patch = stdout.replace(/^(---|\+\+\+) ~\/\.(\w+) .*/gm, "$1 a/$2");
  const { stderr, status } = git(laptop, ["apply", "--whitespace=nowarn"], patch);

  expect({ stderr: String(stderr), status }).toEqual({ stderr: "", status: 0 });
  expect(names.filter((name) => laptop.outside.read(name) !== pairs[name][1])).toEqual([]);
  expect((await laptop.dot("drift ~/.short")).stdout).toContain("+299 -299");
});

test("what `git merge-file` merges is merged alike", async () => {
  const random = randomFrom(3);
  const laptop = await machine();
  let clean = 0;
  for (let run = 0; run < RUNS; run++) {
    const [base, form] = [numbered(10 + random(60)), random(4)];
    const sides = [base, edited(base, "mine", random), edited(base, "theirs", random)];
    const texts = sides.map((lines) => Buffer.from(saved(lines, form)));
    for (const [at, name] of ["base", "local", "repo"].entries())
      laptop.outside.write(name, texts[at]);

    const { status, stdout } = git(laptop, ["merge-file", "--stdout", "local", "base", "repo"]);
    if (status !== 0) continue;
    clean++;
    expect(String(mergeText(...texts).bytes)).toBe(String(stdout));
  }
  expect(clean).toBeGreaterThan(RUNS / 3);
});

test("a long file with thousands of edits merges, and one over the limit is refused", async () => {
  const base = numbered(30_000);
  const endless = "\n".repeat(2_000_001);
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", { ".long": base.join(""), ".endless": endless });
  await laptop.ok("apply");
  laptop.write("~/.long", everyTenthEdited(base).join(""));
  repo.write(".long", base.with(4, "theirs\n").join(""));
  laptop.write("~/.endless", `mine${endless}`);
  repo.write(".endless", `${endless}theirs`);

  const { skipped } = await laptop.json("merge");

  expect(laptop.read("~/.long")).toBe(everyTenthEdited(base).with(4, "theirs\n").join(""));
  expect(skipped).toMatchObject([{ path: "~/.endless", reason: expect.stringContaining("limit") }]);
  expect(await laptop.states()).toEqual({ "~/.endless": "conflict" });
});
