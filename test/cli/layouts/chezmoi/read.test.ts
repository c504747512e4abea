import { describe, expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import {
  CONFIG,
  deployed,
  REPOS,
  SOURCE,
  withApplied,
  withRepo,
  withSource,
} from "../../../support/repos/chezmoi.js";

const errorsOf = async (host) =>
  Object.fromEntries(
    (await host.json("drift")).entries.flatMap(({ path, state, error }) =>
      state === "error" ? [[path, error]] : [],
    ),
  );

test.each(Object.entries(REPOS))(
  "%s: apply and clean give chezmoi's home",
  async (_, { files, home, result }) => {
    const { host } = await withRepo(files, home);
    await host.ok("apply --force");
    await host.ok("clean --orphans");

    expect(deployed(host)).toEqual(result);
    expect(await host.dot("drift")).toMatchObject({ exit: 0, stderr: "" });
  },
);

describe("which repos are chezmoi's", () => {
  test.each([
    ["chezmoi", { ".chezmoiignore": "" }],
    ["chezmoi", { ".chezmoiroot": "home", "home/x": "x" }],
    ["chezmoi", { dot_zshrc: "x", ".gitignore": "", "README.md": "" }],
    ["chezmoi", { dot_zshrc: "x", ".dot-packages/laptop/apt.txt": "" }],
    ["chezmoi", { "private_dot_config/app/rc": "x" }],
    ["mirror", { dot_x: "x", ".vimrc": "x" }],
    ["mirror", { dot_x: "x", "dot.yaml": "" }],
  ])("%s: %j", async (layout, files) => {
    const host = await machine();
    await host.addRepo("dots", files);
    expect((await host.json("repo list")).repos).toMatchObject([{ layout }]);
  });
});

describe("a fault affects its own entries alone", () => {
  test("an unknown function, two sources for one target, and a dangling link", async () => {
    const { host } = await withRepo({
      "dot_a.tmpl": "fine\n{{ nope 1 }}\n",
      dot_b: "x\n",
      private_dot_b: "y\n",
      dot_c: { link: "gone" },
      "dot_d/one": "x\n",
      "private_dot_d/two": "x\n",
      dot_fine: "x\n",
    });
    expect(await host.dot("apply")).toMatchObject({ exit: 1 });

    expect(host.read("~/.fine")).toBe("x\n");
    expect(await errorsOf(host)).toMatchObject({
      "~/.a": { code: "template", message: expect.stringMatching(/line 2.*nope/) },
      "~/.b": { code: "same-name" },
      "~/.c": { code: "source-missing" },
      "~/.d/one": { code: "same-name" },
      "~/.d/two": { code: "same-name" },
    });
  });

  test("with an ignore file that does not render, nothing is deployed or cleaned", async () => {
    const { host, repo } = await withApplied({ dot_a: "x\n" });
    repo.fill({ ".chezmoiignore": "{{ .missing }}\n", dot_b: "x\n" }).remove("dot_a");

    expect(await host.states()).toEqual({ "~/.a": "error" });
    await host.dot("apply");
    await host.dot("clean");
    expect(deployed(host)).toEqual({ ".a": "644 x\n" });
  });

  test("no name leads out of home", async () => {
    const { host } = await withRepo({
      "dot_./escaped": "x\n",
      ".chezmoiremove": "../*\n",
      dot_a: "x\n",
    });
    host.outside.write("beside", "x\n");
    const { stdout } = await host.dot("apply");
    await host.dot("clean");

    expect(host.read("~/.a")).toBe("x\n");
    expect(stdout).toContain("its name gives no name for a target");
    expect([host.outside.exists("escaped"), host.outside.exists("beside")]).toEqual([false, true]);
  });

  test("a repo for a newer chezmoi is read, with a warning", async () => {
    const { host } = await withRepo({ ".chezmoiversion": "2.100.0\n", dot_a: "x\n" });
    expect((await host.ok("apply")).stderr).toContain("asks for chezmoi 2.100.0");
  });
});

test("one apply is enough for a template that looks at another target", async () => {
  const { host } = await withApplied({
    "dot_a.tmpl":
      '{{ if stat (joinPath .chezmoi.homeDir ".cargo") }}with{{ else }}without{{ end }}',
    "dot_b.tmpl": '{{ include (joinPath .chezmoi.homeDir ".cargo/env") }}',
    "dot_cargo/env": "x\n",
  });
  expect([host.read("~/.a"), host.read("~/.b")]).toEqual(["with", "x\n"]);
  expect(await host.states()).toEqual({});
});

test("apply --force fills a directory that takes a file's place", async () => {
  const { host } = await withRepo({ "dot_d/sub/a": "x\n" }, { "~/.d": "mine\n" });
  await host.ok("apply --force");
  expect(host.read("~/.d/sub/a")).toBe("x\n");
  await host.ok("undo");
  await host.ok("undo");
  expect(host.read("~/.d")).toBe("mine\n");
});

describe("what chezmoi would delete", () => {
  test("a dropped source leaves a leftover, and undo brings the file back", async () => {
    const { host, repo } = await withApplied({ dot_a: "x\n", dot_b: "x\n" });
    repo.remove("dot_a");
    await host.ok("apply");

    expect(await host.states()).toEqual({ "~/.a": "leftover" });
    await host.ok("clean");
    expect(host.exists("~/.a")).toBe(false);
    await host.ok("undo");
    expect(host.read("~/.a")).toBe("x\n");
  });

  test("a template that turns blank leaves a leftover, and its file returns with its text", async () => {
    const { host } = await withApplied(
      { "dot_work.tmpl": "{{ if .work }}vpn{{ end }}\n" },
      { [CONFIG]: "data.work = true\n" },
    );
    host.write(CONFIG, "data.work = false\n");
    expect(await host.states()).toEqual({ "~/.work": "leftover" });
    await host.ok("clean");
    expect(await host.states("~/.work")).toEqual({});
    expect((await host.json("list")).entries).toEqual([]);

    host.write(CONFIG, "data.work = true\n");
    expect(await host.states()).toEqual({ "~/.work": "new" });
  });

  test("a repo that has lost all its sources is an error", async () => {
    const { host, repo } = await withApplied({ ".chezmoiignore": "", dot_a: "x", dot_b: "x" });
    for (const name of ["dot_a", "dot_b"]) repo.remove(name);
    await host.dot("clean");
    expect(await host.states()).toEqual({ "~/.a": "error", "~/.b": "error" });
  });

  test("a plain source that is emptied leaves a leftover", async () => {
    const { host, repo } = await withApplied({ dot_a: "x\n" });
    await host.ok("drift");
    repo.write("dot_a", "\n");
    expect(await host.states()).toEqual({ "~/.a": "leftover" });
  });

  test("a new file in an exact_ directory is an orphan, and save takes it", async () => {
    const { host, repo } = await withApplied({
      "exact_dot_d/a": "x\n",
      "exact_dot_d/sub/b": "x\n",
    });
    host.fill({ "~/.d/new": "x\n", "~/.d/other/new": "x\n", "~/.d/sub/loose": "x\n" });

    expect(await host.states()).toEqual({ "~/.d/new": "orphan", "~/.d/other/new": "orphan" });
    await host.ok("save --orphans");
    expect([repo.read("exact_dot_d/new"), repo.read("exact_dot_d/other/new")]).toEqual([
      "x\n",
      "x\n",
    ]);
  });
});

describe("modify_", () => {
  const files = { modify_dot_rc: "#!/bin/sh\nsed 's/^theme=.*/theme=dark/'\n" };

  test("only what the script would change is drift", async () => {
    const { host } = await withRepo(files, { "~/.rc": "theme=light\nsize=1\n" });
    expect(await host.states()).toEqual({ "~/.rc": "outdated" });
    await host.ok("apply");
    host.write("~/.rc", "theme=dark\nsize=2\n");
    expect(await host.states()).toEqual({});

    host.write("~/.rc", "theme=blue\nsize=2\n");
    expect(await host.states()).toEqual({ "~/.rc": "modified" });
    expect((await host.dot("save")).stdout).toContain("the edit touches what");
    host.write("~/.rc", "theme=blue\nsize=3\n");
    await host.ok("apply");
    expect(host.read("~/.rc")).toBe("theme=dark\nsize=3\n");
    await host.ok("undo");
    expect(host.read("~/.rc")).toBe("theme=blue\nsize=3\n");
  });

  test("the file stays when its script is dropped", async () => {
    const { host, repo } = await withApplied(
      { ...files, dot_a: "x\n" },
      { "~/.rc": "theme=light\n" },
    );
    repo.remove("modify_dot_rc");
    await host.ok("clean");

    expect(await host.states()).toEqual({});
    expect(host.read("~/.rc")).toBe("theme=dark\n");
  });

  test("a script that fails leaves the file alone", async () => {
    const { host } = await withRepo(
      { modify_dot_rc: "#!/bin/sh\necho no jq >&2; exit 3\n" },
      { "~/.rc": "x\n" },
    );
    expect((await host.dot("apply")).stdout).toContain("exited with 3: no jq");
    expect(host.read("~/.rc")).toBe("x\n");
  });
});

test("an untrusted repo runs nothing, deletes nothing and reads nothing outside itself", async () => {
  const script = "#!/bin/sh\ntouch ~/ran\n";
  const { host } = await withSource(
    {
      "run_before_a.sh": script,
      modify_dot_b: script,
      "dot_c.tmpl": '{{ output "touch" "ran" }}',
      dot_d: { link: "../../../.private" },
      remove_dot_private: "",
      dot_fine: "x\n",
    },
    { "~/.private": "mine\n", [CONFIG]: '[hooks.apply.pre]\ncommand = "touch"\nargs = ["ran"]\n' },
  );
  await host.ok(`repo add ${SOURCE}`);
  await host.dot("apply");
  await host.dot("clean");

  expect(deployed(host)).toEqual({ ".private": "644 mine\n", ".fine": "644 x\n" });
  const { stdout } = await host.ok("repo trust --dry-run");
  for (const what of ["a.sh", "hooks.apply.pre", ".b", "touch", "deleting ~/.private"])
    expect(stdout).toContain(what);
});

test("list --unused names the sources that this host ignores", async () => {
  const { host } = await withApplied({
    ".chezmoiignore": ".mac\n",
    dot_mac: "x",
    dot_a: "x",
    run_x: "",
  });
  expect((await host.ok("list --unused")).stdout.match(/chezmoi\/\S+/g)).toEqual([
    "chezmoi/dot_mac",
  ]);
});

test("vars lists the data, with where each key is set", async () => {
  const { host } = await withRepo(
    { ".chezmoidata.toml": "a = 1\nb = 1\n" },
    { [CONFIG]: 'data.b = "x"\n' },
  );
  expect((await host.json("vars")).vars).toMatchObject([
    { name: "chezmoi", from: "built in" },
    { name: "a", value: 1, from: ".chezmoidata.toml" },
    { name: "b", value: "x", from: CONFIG },
  ]);
});
