import { describe, expect, test } from "vitest";
import { machine } from "../../support/machine.js";

describe.each(["copy", "symlink", "hardlink"])("%s", (method) => {
  async function tracked() {
    const laptop = await machine({ ".app/rc": "1", ".app/other": "2" });
    await laptop.ok(`track --method ${method} ~/.app`);
    return laptop;
  }

  test("untrack leaves a real file, which is neither leftover nor orphan, and its history", async () => {
    const laptop = await tracked();
    const before = laptop.tree();
    await laptop.ok("untrack ~/.app/rc");

    expect([laptop.link(".app/rc"), laptop.lstat(".app/rc").nlink, laptop.read(".app/rc")]).toEqual(
      [null, 1, "1"],
    );
    expect([laptop.repo.exists(".app/rc"), await laptop.states()]).toEqual([false, {}]);
    expect((await laptop.ok("show ~/.app/rc --at 1")).stdout).toBe("1");
    await laptop.ok("undo");
    expect([laptop.tree(), await laptop.states()]).toEqual([before, {}]);
  });

  test("a host that learns of an untrack keeps a real file", async () => {
    const laptop = await tracked();
    laptop.repo.remove(".app/rc");
    laptop.repo.write("dot.yaml", `${laptop.repo.read("dot.yaml")}untracked: [~/.app/rc]\n`);
    await laptop.ok("clean --force --orphans");
    await laptop.ok("apply");
    expect([laptop.link(".app/rc"), laptop.read(".app/rc"), await laptop.states()]).toEqual([
      null,
      "1",
      {},
    ]);
  });

  test("untrack --delete removes both sides and lists nothing", async () => {
    const laptop = await tracked();
    await laptop.ok("untrack --delete ~/.app/rc");
    expect([laptop.exists(".app/rc"), laptop.repo.exists(".app/rc")]).toEqual([false, false]);
    expect(laptop.repo.read("dot.yaml")).not.toContain("untracked");
  });

  test("mv takes along target, source, settings, history and a local edit", async () => {
    const laptop = await tracked();
    laptop.write(".app/rc", "edit");
    const before = laptop.tree();
    await laptop.ok("mv ~/.app ~/.config/app");

    expect([
      laptop.exists(".app"),
      laptop.repo.exists(".app"),
      laptop.read(".config/app/rc"),
    ]).toEqual([false, false, "edit"]);
    expect(await laptop.states()).toEqual({ "~/.config/app/rc": "modified" });
    expect(await laptop.json("why ~/.config/app/other")).toMatchObject({ method, state: "ok" });
    expect((await laptop.ok("show ~/.config/app/rc --at 1")).stdout).toBe("1");
    expect((await laptop.json("undo")).changes).toContainEqual({
      path: "~/.app/rc",
      action: "move",
    });
    expect([laptop.tree(), await laptop.states()]).toEqual([before, { "~/.app/rc": "modified" }]);
  });
});

test("untrack of a path that is not managed is an error, and removes nothing", async () => {
  const laptop = await machine({ ".a": "1", ".b": "2" });
  await laptop.ok("track ~/.a");
  const before = laptop.tree();
  expect(await laptop.json("untrack --delete ~/.a ~/.b")).toMatchObject({
    error: { code: "not-managed" },
  });
  expect(laptop.tree()).toEqual(before);
});

test("mv overwrites nothing", async () => {
  const laptop = await machine({ ".a": "1", ".b": "2" });
  await laptop.ok("track ~/.a");
  expect(await laptop.json("mv ~/.a ~/.b")).toMatchObject({ error: { code: "exists" } });
  expect(laptop.read(".b")).toBe("2");
});

test("mv moves a template as a template", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    ".a": "{{@@ 1 + 1 @@}}",
    "dot.yaml": "files:\n  ~/.a: { template: true } # sums\n",
  });
  await laptop.ok("apply");
  await laptop.ok("mv ~/.a ~/.b");
  expect([laptop.read(".b"), repo.read(".b"), await laptop.states()]).toEqual([
    "2",
    "{{@@ 1 + 1 @@}}",
    {},
  ]);
  expect(repo.read("dot.yaml")).toContain("~/.b: { template: true } # sums");
});
