import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const FILES = {
  "dot.yaml": `
vars: { email: me@example.org, wm: awesome }
files:
  ~/.gitconfig: { template: true }
  ~/.xinitrc: { template: true, when: "profile != 'server'" }
profiles:
  portable: { vars: { wm: i3, email: me@road.example } }
  work: { include: [portable], vars: { wm: bspwm } }
`,
  ".gitconfig": "[user]\n  email = {{@@ email @@}}\n[pull]\n  rebase = false\n",
  ".xinitrc": "exec {{@@ wm @@}}\n",
  ".vimrc": "plain\n",
  "_profiles/portable/.vimrc": "portable\n",
  "_profiles/portable/.battery": "on\n",
  "_profiles/work/.vimrc": "work\n",
};

test("two hosts get their own files from one repo, and an edit goes back into the template", async () => {
  const [home, office] = [await machine(), await machine({}, { name: "work" })];
  const repo = await home.addRepo("dotfiles", FILES);
  await office.ok(["repo", "add", repo.root]);
  for (const host of [home, office]) await host.ok("apply");

  expect([home.read(".xinitrc"), home.read(".vimrc"), home.exists(".battery")]).toEqual([
    "exec awesome\n",
    "plain\n",
    false,
  ]);
  expect([office.read(".xinitrc"), office.read(".vimrc"), office.exists(".battery")]).toEqual([
    "exec bspwm\n",
    "work\n",
    true,
  ]);

  office.write(".gitconfig", "[user]\n  email = me@road.example\n[pull]\n  rebase = true\n");
  await office.ok("save");
  await home.ok("apply");

  expect(repo.read(".gitconfig")).toBe(
    "[user]\n  email = {{@@ email @@}}\n[pull]\n  rebase = true\n",
  );
  expect(home.read(".gitconfig")).toBe(
    "[user]\n  email = me@example.org\n[pull]\n  rebase = true\n",
  );
});

test("a change of profile makes files outdated, and those that it drops leftovers", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", FILES);
  await laptop.ok("apply --profile work");

  await laptop.ok("profile server");

  expect(await laptop.states()).toEqual({
    "~/.battery": "leftover",
    "~/.gitconfig": "outdated",
    "~/.vimrc": "outdated",
    "~/.xinitrc": "leftover",
  });
  expect((await laptop.dot("drift")).stdout).toMatch(/\.xinitrc +dotfiles no longer puts it here/);
  const { profile, profiles } = await laptop.json("profile");
  expect([profile, profiles.map(({ name }) => name)]).toEqual([
    "server",
    ["portable", "server", "work"],
  ]);
  await laptop.ok("undo");
  expect(await laptop.states()).toEqual({});
});

test("a preview of another profile changes nothing that is stored", async () => {
  const laptop = await machine();
  await laptop.addRepo("dotfiles", FILES);
  await laptop.ok("apply");
  const [before, log] = [laptop.tree(), await laptop.json("log")];

  expect((await laptop.ok("list -p work")).stdout).toContain("~/.battery");
  expect((await laptop.dot("diff -p work")).stdout).toContain("exec bspwm");
  await laptop.ok(["apply", "-p", "work", "--root", laptop.outside.path("preview")]);

  expect(laptop.outside.read(`preview${laptop.home}/.xinitrc`)).toBe("exec bspwm\n");
  expect([laptop.tree(), await laptop.json("log"), await laptop.states()]).toEqual([
    before,
    log,
    {},
  ]);
});

test.each(["profile wrok", "apply -p wrok", "list -p wrok"])(
  "%s names no profile, which is an error",
  async (line) => {
    const laptop = await machine();
    await laptop.addRepo("dotfiles", FILES);

    expect((await laptop.json(line)).error).toMatchObject({
      code: "no-such-profile",
      hint: 'did you mean "work"?',
    });
  },
);

test("a cycle of includes is spelled out, and is not stored", async () => {
  const laptop = await machine();
  await laptop.addRepo("r", { "dot.yaml": "profiles: { a: { include: b }, b: { include: [a] } }" });

  expect(await laptop.dot("profile a")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("a → b → a"),
  });
  expect((await laptop.json("profile")).profile).toBe("laptop");
});

test("track --for stores a variant, which only that profile uses and saves to", async () => {
  const laptop = await machine({ ".vimrc": "plain\n", ".vpn": "vpn\n" });
  await laptop.ok("track .vimrc");
  laptop.write(".vimrc", "work\n");

  await laptop.ok("track --for work .vimrc .vpn");
  expect(await laptop.states()).toEqual({ "~/.vimrc": "modified" });
  await laptop.ok("profile work");
  expect(await laptop.states()).toEqual({});
  laptop.write(".vimrc", "more work\n");
  await laptop.ok("save");

  expect([laptop.repo.read(".vimrc"), laptop.repo.read("_profiles/work/.vimrc")]).toEqual([
    "plain\n",
    "more work\n",
  ]);
});

test("a variant for an included profile is deployed at once", async () => {
  const laptop = await machine({ ".lid": "suspend\n" }, { name: "work" });
  const repo = await laptop.addRepo("dotfiles", FILES);

  await laptop.ok("track --for portable --method symlink .lid");

  expect(laptop.link(".lid")).toBe(repo.path("_profiles/portable/.lid"));
});

test("a variant that stays behind keeps its settings, and is not renamed by halves", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", {
    "dot.yaml": "files: { rc: { template: true } }",
    rc: "a",
    "_profiles/work/rc": "{{@@ profile @@}}",
  });
  await laptop.ok("apply");

  expect((await laptop.json("mv rc other")).error.code).toBe("variants");
  await laptop.ok("untrack --delete rc");
  await laptop.ok("apply -p work");

  expect([repo.exists("rc"), laptop.read("rc")]).toEqual([false, "work"]);
});

test("a per-OS target moves a file or a directory, and saving finds the way back", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", {
    "dot.yaml": `files:\n  ~/code: { whole: true, target: { ${process.platform}: ~/Library/Code } }\n  ~/stay: { target: { sunos: ~/sun } }`,
    "code/settings": "1",
    stay: "",
  });
  await laptop.ok("apply");
  laptop.fill({ "Library/Code/settings": "2", "Library/Code/keys": "3" });

  await laptop.ok("save --orphans");

  expect([repo.read("code/settings"), repo.read("code/keys")]).toEqual(["2", "3"]);
  expect([laptop.exists("code"), laptop.exists("stay")]).toEqual([false, true]);
});

test("apply_if and save_if are asked in bash, for everything below their key", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo(
    "r",
    {
      "dot.yaml": 'files:\n  ~/app: { apply_if: "[[ -e ~/on ]]", save_if: "[[ -e ~/may ]]" }',
      "app/rc": "1",
    },
    "--trust",
  );

  await laptop.ok("apply");
  expect(laptop.exists("app")).toBe(false);
  laptop.write("on", "");
  await laptop.ok("apply");
  laptop.write("app/rc", "2");
  await laptop.ok("save");
  expect(repo.read("app/rc")).toBe("1");
  laptop.write("may", "");
  await laptop.ok("save");
  expect(repo.read("app/rc")).toBe("2");
});

test.each([
  ["an edit that is to be encrypted", "save --encrypt app/rc", { "app/rc": "2" }],
  ["a file that became a directory", "save --force", { "app/rc/inner": "2" }],
  ["a new file", "save --orphans", { "app/rc": "1", "app/new": "2" }],
  [
    "a new file that is to be encrypted",
    "save --encrypt app/new",
    { "app/rc": "1", "app/new": "2" },
  ],
])("a false save_if keeps out %s", async (_, command, files) => {
  const laptop = await machine();
  const manifest = 'files:\n  ~/app: { whole: true, save_if: "false" }\n';
  const repo = await laptop.addRepo("r", { "dot.yaml": manifest, "app/rc": "1" }, "--trust");
  await laptop.ok("apply");
  laptop.remove("app/rc");
  laptop.fill(files);

  expect(await laptop.json(command)).toMatchObject({
    changes: [],
    skipped: [{ reason: "its condition for saving is false" }],
  });
  expect([repo.read("dot.yaml"), repo.read("app/rc"), repo.exists("app/new")]).toEqual([
    manifest,
    "1",
    false,
  ]);
});

test.each([
  'when: "nobody == 1"',
  'when: "os =="',
  "apply_if: no-such-program",
  'apply_if: "[ a = a"',
  'apply_if: "if true"',
])("a condition that cannot be answered (%s) is an error, never a leftover", async (condition) => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", { rc: "", other: "" }, "--trust");
  await laptop.ok("apply");
  repo.write("dot.yaml", `files: { rc: { ${condition} } }`);

  await laptop.dot("clean --force");

  expect([await laptop.states(), laptop.exists("rc")]).toEqual([{ "~/rc": "error" }, true]);
  expect((await laptop.dot("drift")).stdout).toMatch(/ of ~\/rc .*hint: fix it with `dot edit`/s);
});

test("templates see the host, .env and commands, which run only when they are used", async () => {
  const laptop = await machine();
  await laptop.addRepo(
    "r",
    {
      "dot.yaml":
        "commands: { used: echo 4, unused: touch ~/ran }\nfiles: { rc: { template: true } }",
      ".env": Buffer.from("\uFEFFKEY='from file'\r\n", "utf16le"),
      rc: "{{@@ [profile, host, os, arch, home, env.KEY, env.TZ, used] | join(',') @@}},{{@@ user and distro and 1 @@}}",
    },
    "--trust",
  );

  await laptop.ok("apply");

  const { platform, arch } = process;
  expect(laptop.read("rc")).toBe(
    `laptop,laptop,${platform},${arch},${laptop.home},from file,UTC,4,1`,
  );
  expect([laptop.exists("ran"), laptop.exists(".env")]).toEqual([false, false]);
});

test("a # within a word of .env is part of the value", async () => {
  const laptop = await machine();
  await laptop.addRepo("r", {
    "dot.yaml": "files: { rc: { template: true } }",
    ".env": "A=pass#word # mine\nexport B=#ff0000\nC= # none\nD='x # y' # mine\n",
    rc: "{{@@ [env.A, env.B, env.C, env.D] | join('|') @@}}",
  });

  await laptop.ok("apply");

  expect(laptop.read("rc")).toBe("pass#word|#ff0000||x # y");
});

test("a profile that only a `when` names can be chosen, and a new one is explained", async () => {
  const laptop = await machine();
  const when = "profile in ['home', 'work'] or 'portable' in profiles";
  await laptop.addRepo("r", { "dot.yaml": `files: { rc: { when: "${when}" } }`, rc: "" });

  for (const name of ["home", "work", "portable"]) {
    await laptop.ok(`profile ${name}`);
    expect(await laptop.states()).toEqual({ "~/rc": "new" });
  }
  expect((await laptop.dot("profile server")).stderr).toContain("dot track --for <name>");
  laptop.write("motd", "");
  expect((await laptop.ok("track --for server motd")).stderr).toContain(
    "`dot profile server` switches",
  );
  await laptop.ok("profile server");
});
