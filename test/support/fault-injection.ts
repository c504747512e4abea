import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, TestRunner } from "vitest";
import { fetchBun } from "../../scripts/executable/fetch-bun.js";
import { ownTarget } from "../../scripts/executable/targets.js";
import { effort, tally } from "./effort.js";
import { query } from "./ledger.js";
import { isExecutable, project, scratch } from "./machine.js";

const TEMPORARY = /(^|\/)\.dot-[\w-]+\.tmp(\/|$)|\.moving-/;
/** The calls that carry an effect out, as against those that prepare its temporary file. */
const DECISIVE = /^(commit|unlink|rmdir|(rename|chmod|symlink)(?!.*\.tmp$))/;

/** Options for `dot()` that carry out this plan: see faults/plan.cjs. */
export function injectFault(plan, { through = [] } = {}) {
  const env = { DOT_TEST_FAULT: JSON.stringify(plan) };
  const script = (name) => join(project, "test/support/faults", name);
  if (isExecutable) {
    if (ownTarget().name !== "linux-x64")
      TestRunner.getCurrentTest().context.skip("faults/trace.ts needs Linux on x64");
    return { env, through: [...through, fetchBun(ownTarget()), script("in-executable.ts")] };
  }
  const NODE_OPTIONS = `--require ${JSON.stringify(script("in-node.cjs"))}`;
  return { env: { ...env, NODE_OPTIONS }, through };
}

/**
 * Runs `line` once for each of its calls and each way of going wrong, always from the present
 * state. `elsewhere` is a folder outside home that it writes to, `gitDirectory` a bare repo in home,
 * whose files are not compared, and `check` a further test of what each fault leaves.
 */
export async function injectEachFault(
  laptop,
  line,
  { elsewhere = undefined, gitDirectory = undefined, check = undefined, undoable = true } = {},
) {
  const folders = elsewhere ? [laptop, elsewhere] : [laptop];
  const look = () =>
    Object.fromEntries(
      folders
        .flatMap((folder) => Object.entries(folder.tree()))
        .filter(([name]) => name.split("/")[0] !== gitDirectory),
    );
  const reset = keep(folders);
  const [{ last }] = query(laptop, "select max(id) as last from operation_log");
  const before = look();

  const log = join(scratch(), "calls");
  await laptop.ok(line, injectFault({ log }));
  const [after, states] = [look(), await laptop.states("--all")];
  const calls = fs.readFileSync(log, "utf8").trimEnd().split("\n");
  expect(after).not.toEqual(before);

  for (const { at, how } of trialsFor(calls)) {
    const where = `${how} at ${at}: ${calls[at]}`;
    reset();
    const { signal, stdout, stderr } = await laptop.dot(line, injectFault({ at, how }));
    expect(signal, where).toBe(how === "kill" ? "SIGKILL" : null);
    expect(stdout + stderr, where).not.toMatch(/this is a bug|\n\s+at /);
    expectWhole(look(), before, after, where);
    check?.(where);

    await laptop.ok("doctor --ledger");
    const settled = Object.keys(look());
    expect(
      settled.filter((name) => TEMPORARY.test(name)),
      where,
    ).toEqual([]);
    expect(
      Object.keys(before).filter((name) => name in after && !settled.includes(name)),
      where,
    ).toEqual([]);

    await laptop.dot(line);
    expect(look(), where).toEqual(after);
    expect(await laptop.states("--all"), where).toEqual(states);

    tally(how);
    if (!undoable) continue;
    const made = query(laptop, "select id from operation_log where id > ? order by id desc", last);
    for (const { id } of made) await laptop.ok(`undo ${id}`);
    expect(look(), where).toEqual(before);
  }
}

/** By default each effect fails, and every other one meets a kill; with more effort, all of it. */
function trialsFor(calls) {
  const all = [...calls.keys()];
  if (effort > 1) return all.flatMap((at) => ["fail", "break", "kill"].map((how) => ({ at, how })));
  const decisive = all.filter((at) => DECISIVE.test(calls[at])).slice(1);
  return decisive.flatMap((at, index) => [
    ...(calls[at] === "commit" ? [] : [{ at, how: "fail" }]),
    ...((decisive.length - index) % 2 === 1 ? [{ at, how: "kill" }] : []),
  ]);
}

/** Each path holds its old content or its new, and what is private is so in any copy. */
function expectWhole(now, before, after, where) {
  const content = (item) => item?.replace(/^\d+[ /]/, "");
  for (const [name, item] of Object.entries(now)) {
    if (item.includes("private")) expect(item, `${where}: ${name}`).toMatch(/^(600|->) /);
    if (TEMPORARY.test(name)) continue;
    const allowed = [content(before[name]), content(after[name])];
    expect(allowed, `${where}: ${name}`).toContain(content(item));
  }
}

/** Returns a function that puts these folders back as they are now, hard links included. */
function keep(folders) {
  const archives = folders.map(({ root }) => [root, execFileSync("tar", ["-cC", root, "."])]);
  return () => {
    for (const [root, input] of archives) {
      if (process.getuid() !== 0) execFileSync("chmod", ["-R", "u+w", root]);
      for (const name of fs.readdirSync(root)) fs.rmSync(join(root, name), { recursive: true });
      execFileSync("tar", ["-xpC", root], { input });
    }
  };
}
