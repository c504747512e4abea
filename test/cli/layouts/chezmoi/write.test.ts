import { describe, expect, test } from "vitest";
import { CONFIG, sourceNames, withApplied } from "../../../support/repos/chezmoi.js";
import { EDITS } from "../../../support/repos/chezmoi-edits.js";

test.each(Object.entries(EDITS))("%s", async (_, { files = {}, home, act, sources }) => {
  const { host, repo } = await withApplied(files, home);
  const before = repo.tree();
  const { id } = (await host.json("log")).operations[0];
  await act(host);

  const expected = Object.entries(sources).map(([name, it]) => [
    name,
    it instanceof RegExp ? expect.stringMatching(it) : it,
  ]);
  expect(Object.fromEntries(sourceNames(repo).map((name) => [name, repo.read(name)]))).toEqual(
    Object.fromEntries(expected),
  );
  expect(sourceNames(repo).filter((name) => repo.mode(name) & 0o111)).toEqual([]);
  expect(await host.states()).toEqual({});

  const made = (await host.json("log")).operations.filter((it) => it.id > id);
  for (const _ of made) await host.ok("undo");
  expect(repo.tree()).toEqual(before);
});

describe("what is refused leaves the repo as it was", () => {
  test.each([
    ["an edit of a generated line", { "~/.rc": "os=other\n" }, "save", "comes from line 1"],
    [
      "a file whose template is blank here",
      { "~/.blank": "x\n" },
      "track --force .blank",
      "gives nothing on this host",
    ],
    ["an ignored file", { "~/.mac": "x\n" }, "track .mac", "ignores it"],
    ["a move to an ignored name", {}, "mv .rc .mac", ".chezmoiignore leaves out"],
    ["chezmoi's own config", { [CONFIG]: "" }, `track ${CONFIG}`, "ignores it"],
    ["a link method", { "~/.new": "x\n" }, "track --method symlink .new", "cannot hold"],
    ["a profile", { "~/.new": "x\n" }, "track --for work .new", "cannot hold"],
    ["a block", { "~/.new": "x\n" }, "track --block .new", "cannot hold"],
    ["a file in external_", { "~/pack/new": "x\n" }, "track pack/new", "external_"],
    ["a file that .chezmoiremove matches", { "~/.old": "x\n" }, "track .old", "must not exist"],
    ["a file that is to be removed", { "~/.gone": "x\n" }, "track .gone", "must not exist"],
  ])("%s", async (_, home, command, message) => {
    const { host, repo } = await withApplied({
      "dot_rc.tmpl": "os={{ .chezmoi.os }}\n",
      "dot_blank.tmpl": "{{ if false }}for other hosts{{ end }}",
      ".chezmoiignore": ".mac\n",
      "external_pack/a": "x\n",
      remove_dot_gone: "",
      ".chezmoiremove": ".ol*\n",
    });
    host.fill(home);
    const { exit, stdout, stderr } = await host.dot(command);

    expect(stdout + stderr).toContain(message);
    expect(exit).not.toBe(0);
    expect(repo.git("status", "--short")).toBe("");
  });

  test("a first pattern with !, which would ignore all else", async () => {
    const { host, repo } = await withApplied({ dot_a: "x\n" });
    expect((await host.dot("ignore --pattern !x")).stderr).toContain("would change much more");
    expect(repo.git("status", "--short")).toBe("");
  });
});

test("a new template whose braces are its own text gives the same file", async () => {
  const text = '" {{{ fold\nps --format {{.Names}}\n';
  const { host } = await withApplied({}, { "~/.rc": text });
  expect((await host.ok("track --template ~/.rc")).stderr).toContain("stored as plain text");
  expect([await host.states(), host.read("~/.rc")]).toEqual([{}, text]);
});

test("chezmoi's config and state are not tracked with their directory", async () => {
  const { host, repo } = await withApplied(
    {},
    { [CONFIG]: "", "~/.config/chezmoi/chezmoistate.boltdb": "", "~/.config/a": "x" },
  );
  await host.ok("track ~/.config");
  expect(sourceNames(repo).filter((name) => !name.endsWith(".keep"))).toEqual([
    ".dot-notes",
    "dot_config/a",
  ]);

  repo.write(".dot-notes", "tracked .config \n");
  host.write("~/.config/b", "x");
  expect(await host.states()).toEqual({ "~/.config/b": "orphan" });
});

test("a new file in a directory that dot has tracked is an orphan", async () => {
  const { host } = await withApplied({}, { "~/.d/a": "x\n" });
  await host.ok("track ~/.d");
  host.write("~/.d/sub/new", "x\n");
  expect(await host.states()).toEqual({ "~/.d/sub/new": "orphan" });
});
