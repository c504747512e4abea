import { expect, test } from "vitest";
import { bareRemote, joined, script, statesOn } from "../../support/hosts.js";
import { dotInShell, machine } from "../../support/machine.js";

const MANIFEST = `
setup:
  late: { run: 'echo "late $(cat ~/.vimrc)" >> ~/log' }
  early: { run: _setup/early.sh, watch: [_setup], before: true }
  mac: { run: echo mac >> ~/log, when: "os == 'darwin' and os == 'linux'" }
`;

async function withSteps(manifest = MANIFEST, flags = "--trust") {
  const laptop = await machine();
  const files = {
    "dot.yaml": manifest,
    ".vimrc": "vim",
    "_setup/early.sh": script("test ! -e ~/broken && echo early $(ls ~/.vimrc 2>&-) >> ~/log"),
  };
  const repo = await laptop.addRepo("dots", files, flags);
  const steps = async () =>
    (await laptop.json("drift")).setup.map((it) => `${it.name} ${it.state}`);
  return { laptop, repo, steps };
}

test("each step runs once, before or after the files, and _setup is not deployed", async () => {
  const { laptop, steps } = await withSteps();
  expect(await steps()).toEqual(["early pending", "late pending"]);
  await laptop.ok("apply");

  expect(laptop.read("~/log")).toBe("early\nlate vim\n");
  expect(laptop.exists("~/_setup")).toBe(false);
  expect(await steps()).toEqual(["early done", "late done"]);
  expect(await laptop.json("apply")).toEqual({ operation: null, changes: [], skipped: [] });
});

test("without the new keys, _setup and dot.lock are files like any other", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { "_setup/a": "a", "dot.lock": "mine" });
  await laptop.ok("apply");
  expect([laptop.read("~/_setup/a"), laptop.read("~/dot.lock")]).toEqual(["a", "mine"]);
});

test("a step runs again when its text, a watched file or a value in it changes, and not when the repo moves", async () => {
  const manifest = (run) =>
    `ask: { who: { default: a } }\nsetup: { s: { run: "${run}", watch: [_setup/*.sh, ~/.list] } }`;
  const { laptop, repo } = await withSteps(manifest("echo 1{{@@ who @@}} >> ~/log"));
  const changes = [
    () => {},
    () => repo.write("dot.yaml", manifest("echo 2{{@@ who @@}} >> ~/log")),
    () => repo.write("_setup/more.sh", ""),
    () => laptop.write("~/.list", "x"),
    () => laptop.ok("vars set who b"),
    () => repo.write("_setup/notes.txt", ""),
    () => laptop.ok("repo move dots ~/moved"),
  ];
  for (const change of changes) {
    await change();
    await laptop.ok("apply");
  }
  expect(laptop.read("~/log")).toBe("1a\n2a\n2a\n2a\n2b\n");
});

test("a failed before step holds back the files and later steps, and the next apply goes on", async () => {
  const { laptop, steps } = await withSteps();
  laptop.write("~/broken", "");
  const failed = await laptop.dot("apply");
  expect(failed).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("early failed (exit code 1)"),
  });
  expect(laptop.exists("~/.vimrc")).toBe(false);
  expect(await steps()).toEqual(["early failed", "late pending"]);

  laptop.remove("~/broken");
  await laptop.ok("apply");
  expect(laptop.read("~/log")).toBe("early\nlate vim\n");
  const { rows } = await laptop.json(["query", "select * from setup"]);
  expect(rows.map(({ name, outcome, exit }) => [name, outcome, exit])).toEqual([
    ["early", "failed", 1],
    ["early", "done", 0],
    ["late", "done", 0],
  ]);
  expect(rows[0]).toMatchObject({ at: expect.stringMatching(/Z$/), duration: expect.any(Number) });
});

test("a step that is due is drift, also in the report", async () => {
  const { laptop } = await withSteps();
  await laptop.ok("apply --no-actions");
  const drift = await laptop.dot("drift");
  expect(drift).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("2 set-up steps are due"),
  });
  expect(drift.stdout).not.toContain("No drift");
  for (const format of ["table", "md", "html"]) {
    const { stdout } = await laptop.ok(`report --format ${format}`);
    expect(stdout).toMatch(/early\W+pending/);
    expect(stdout).not.toMatch(/no drift/i);
  }
});

test("a dry run, an apply of paths and an untrusted repo run no step", async () => {
  const { laptop } = await withSteps(MANIFEST, "");
  expect((await laptop.ok("apply ~/.vimrc")).stdout).not.toContain("early");
  expect((await laptop.ok("apply")).stdout).toContain("the step early: held back");
  expect((await laptop.json("setup --rerun")).error.code).toBe("untrusted");
  expect((await laptop.json("repo trust --dry-run")).heldBack).toContain(
    "the step early: _setup/early.sh",
  );
  await laptop.ok("repo trust");
  expect((await laptop.ok("apply --dry-run")).stdout).toMatch(/run early.*\nrun late/);
  await laptop.ok("setup --done --dry-run");
  expect(laptop.exists("~/log")).toBe(false);
  expect((await laptop.json("setup")).setup).toMatchObject([
    { state: "pending" },
    { state: "pending" },
  ]);
});

test("setup marks steps as run, and runs them again", async () => {
  const { laptop, steps } = await withSteps();
  await laptop.ok("setup early --done");
  await laptop.ok("apply");
  await laptop.ok("setup late --rerun");
  expect(laptop.read("~/log")).toBe("late vim\nlate vim\n");
  expect(await steps()).toEqual(["early done", "late done"]);
  expect((await laptop.ok("setup")).stdout).toMatch(
    /early .*marked as run.*\n.*late .*ran just now/,
  );
  expect((await laptop.json("setup erly")).error).toMatchObject({
    code: "no-such-step",
    hint: 'did you mean "early"?',
  });
});

test("a step may run dot, which then runs no step", async () => {
  const { laptop } = await withSteps(
    `setup:\n  s: |\n    echo once >> ~/log; ${dotInShell} apply\n`,
  );
  await laptop.ok("apply");
  expect(laptop.read("~/log")).toBe("once\n");
});

test("a step during which dot is killed has failed, and is tried again", async () => {
  const { laptop, steps } = await withSteps(
    "setup: { s: 'test -e ~/log || { touch ~/log; kill -9 $PPID; }' }",
  );
  expect(await laptop.start("apply").done).toMatchObject({ signal: "SIGKILL" });
  expect(await steps()).toEqual(["s failed"]);
  await laptop.ok("apply");
  expect(await steps()).toEqual(["s done"]);
});

test("a watched name that matches nothing gets a warning", async () => {
  const { laptop } = await withSteps("setup: { s: { run: 'true', watch: [_setup/erly.sh] } }");
  expect((await laptop.dot("drift")).stderr).toContain("watches _setup/erly.sh, which is no file");
});

test("sync shares the scripts, runs the steps, and tells other hosts of one that failed", async () => {
  const remote = bareRemote();
  const { laptop, repo } = await withSteps();
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  const desktop = await joined(remote);

  repo.write("_setup/new.txt", "");
  await laptop.ok("sync");
  desktop.write("~/broken", "");
  expect(await desktop.dot("sync")).toMatchObject({ exit: 1 });
  await laptop.ok("sync");

  const all = await laptop.dot("drift --all-hosts");
  expect(all).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/desktop +failed +the step early/),
  });
  expect((await laptop.json("report --all-hosts")).setup).toContainEqual({
    host: "desktop",
    name: "early",
    state: "failed",
  });
  expect(statesOn(remote).join()).not.toContain("early.sh");
});
