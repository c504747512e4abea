import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { deployed, SOURCE, sourceNames, withApplied } from "../../../support/repos/chezmoi.js";

async function twoHosts(files) {
  const { host: laptop, repo } = await withApplied(files);
  laptop.outside.git("init", "--quiet", "--bare", "--initial-branch=main", "remote.git");
  repo.git("remote", "add", "origin", laptop.outside.path("remote.git"));
  await laptop.ok("sync");
  const desktop = await machine({}, { name: "desktop" });
  await desktop.ok(`init ${laptop.outside.path("remote.git")} --apply --trust`);
  return { laptop, desktop, repo, other: desktop.folder(SOURCE) };
}

test("sync brings edits, renames and deletions to another host", async () => {
  const { laptop, desktop, repo } = await twoHosts({
    "dot_rc.tmpl": "{{ 1 }}\n",
    dot_mode: "x\n",
    dot_deleted: "x\n",
    dot_forgotten: "x\n",
  });
  laptop.write("~/.rc", "1\nmore\n");
  laptop.chmod("~/.mode", 0o600);
  await laptop.ok("save");
  await laptop.ok("untrack --delete ~/.deleted");
  await laptop.ok("untrack ~/.forgotten");
  await laptop.ok("sync");
  await desktop.ok("sync");

  expect(repo.git("status", "--short")).toBe("");
  expect(await desktop.states()).toEqual({ "~/.deleted": "leftover" });
  await desktop.ok("clean");
  expect(deployed(desktop)).toEqual(deployed(laptop));
});

test("sources that chezmoi has renamed are committed whole, and are no loss", async () => {
  const { laptop, desktop, repo, other } = await twoHosts({ dot_a: "a", dot_b: "b", dot_c: "c" });
  for (const name of ["a", "b"]) repo.fill({ [`dot_${name}.tmpl`]: name }).remove(`dot_${name}`);
  await laptop.ok("sync");
  await desktop.ok("sync");

  expect(sourceNames(other)).toEqual(["dot_a.tmpl", "dot_b.tmpl", "dot_c"]);
});

test("a merge pairs sources by their targets, and joins their attributes", async () => {
  const { laptop, desktop, other } = await twoHosts({
    dot_a: "same\n",
    dot_b: "same\n",
    dot_c: "c\n",
    "dot_d/old": "x\n",
  });
  await laptop.ok("track --template ~/.b");
  for (const name of [".a", ".c", ".d"]) laptop.chmod(name, name === ".d" ? 0o700 : 0o600);
  laptop.write("~/.new", "x\n", 0o600);
  desktop.fill({ "~/.a": "same\nedit\n", "~/.d/new": "x\n", "~/.new": "x\n" }).chmod("~/.c", 0o755);
  await desktop.ok("track ~/.d/new");
  for (const host of [laptop, desktop]) {
    await host.ok("track ~/.new");
    await host.ok(`ignore ${host.name}`);
    await host.ok("save");
    await host.ok("sync");
  }
  await laptop.ok("sync");

  expect(sourceNames(other)).toEqual([
    ".chezmoiignore",
    "dot_b.tmpl",
    "private_dot_a",
    "private_dot_d/new",
    "private_dot_d/old",
    "private_dot_new",
    "private_executable_dot_c",
  ]);
  expect(other.read(".chezmoiignore")).toBe("laptop\ndesktop\n");
  expect(deployed(laptop)).toMatchObject({ ".a": "600 same\nedit\n", ".b": "644 same\n" });
  expect(deployed(desktop)).toEqual(deployed(laptop));
});

test("a conflict in a renamed source is its target's, and leaves one source", async () => {
  const { laptop, desktop, other } = await twoHosts({ dot_a: "a\n", dot_b: "b\n" });
  laptop.write("~/.a", "theirs\n", 0o600);
  await laptop.ok("sync --save");
  desktop.write("~/.a", "mine\n");
  await desktop.dot("sync --save");
  expect(await desktop.states()).toEqual({ "~/.a": "conflict" });

  await desktop.ok("sync --prefer local");
  await laptop.ok("sync");
  expect(sourceNames(other)).toEqual(["dot_b", "private_dot_a"]);
  expect(deployed(laptop)).toMatchObject({ ".a": "600 mine\n" });
});
