import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  CONFIG,
  deployed,
  REPOS,
  SOURCE,
  withApplied,
  withRepo,
  withSource,
} from "../../support/repos/chezmoi.js";
import { EDITS } from "../../support/repos/chezmoi-edits.js";

function chezmoi(host, ...args) {
  const options = { cwd: host.home, env: host.env, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync("chezmoi", ["--no-tty", ...args], options);
  return { status, output: stdout + stderr };
}

const CLEAN = { status: 0, output: "" };

test.each(Object.entries(REPOS))(
  "%s: chezmoi's home is the expected one, and shows no drift",
  async (_, { files, home, result }) => {
    const { host } = await withSource(files, home);
    expect(chezmoi(host, "apply", "--force")).toEqual(CLEAN);
    expect(deployed(host)).toEqual(result);

    await host.ok(`repo add ${SOURCE} --trust`);
    expect(await host.dot("drift")).toMatchObject({ exit: 0, stderr: "" });
  },
);

test.each(Object.entries(EDITS))(
  "%s, and chezmoi verify agrees",
  async (_, { files = {}, home, act }) => {
    const { host } = await withApplied(files, home);
    await act(host);
    expect(chezmoi(host, "status")).toEqual(CLEAN);
    expect(chezmoi(host, "verify")).toEqual(CLEAN);
  },
);

describe("beside chezmoi", () => {
  test("what chezmoi last wrote tells which side has changed", async () => {
    const { host, repo } = await withSource({
      dot_a: "1",
      dot_b: "1",
      dot_c: "1",
      symlink_dot_d: "1",
    });
    chezmoi(host, "apply");
    host.fill({ "~/.a": "mine", "~/.c": "mine" });
    repo.fill({ dot_b: "2", dot_c: "2", symlink_dot_d: "2" });
    await host.ok(`repo add ${SOURCE}`);

    expect(await host.states()).toEqual({
      "~/.a": "modified",
      "~/.b": "outdated",
      "~/.c": "conflict",
      "~/.d": "outdated",
    });
    await host.ok("save ~/.a");
    await host.dot("apply");
    expect([repo.read("dot_a"), host.read("~/.b"), host.read("~/.c")]).toEqual([
      "mine",
      "2",
      "mine",
    ]);
  });

  test("a script that chezmoi has run does not run again, until it changes", async () => {
    const says = (word) => `#!/bin/sh\necho ${word} >> ~/log\n`;
    const { host, repo } = await withSource({
      "run_once_a.sh.tmpl": says("{{ .chezmoi.os | len | lt 0 }}"),
      ".chezmoiscripts/run_onchange_b.sh": says("one"),
    });
    chezmoi(host, "apply");
    await host.ok(`repo add ${SOURCE} --trust`);
    await host.ok("apply");
    expect(host.read("~/log")).toBe("one\ntrue\n");

    for (const word of ["two", "one"]) {
      repo.write(".chezmoiscripts/run_onchange_b.sh", says(word));
      await host.ok("apply");
    }
    expect(host.read("~/log")).toBe("one\ntrue\ntwo\none\n");
  });

  test("the config that dot writes is the one that chezmoi init writes", async () => {
    const files = {
      ".chezmoi.toml.tmpl": `[data]
name = {{ promptString "Name" | quote }}
work = {{ promptBoolOnce . "work" "Work" true }}
apps = {{ promptMultichoice "Apps" (list "a" "b" "c") | toJson }}
by = {{ .chezmoi.command | quote }}
`,
      "dot_rc.tmpl": "{{ .name }} {{ .work }} {{ .apps }}\n",
    };
    const [theirs, ours] = [await withSource(files), await withRepo(files)];
    chezmoi(
      theirs.host,
      "init",
      "--promptDefaults",
      "--promptString=Name=x",
      "--promptMultichoice=Apps=a/c",
    );
    await ours.host.ok("apply --var name=x --var apps=a/c");

    expect(ours.host.read(CONFIG)).toBe(theirs.host.read(CONFIG));
    expect(chezmoi(ours.host, "verify").status).toBe(0);
  });
});

describe("seeded random repos give the same home", () => {
  const pieces = (choices, maxLength) =>
    fc.array(fc.constantFrom(...choices), { maxLength }).map((it) => it.join(""));
  const prefixes =
    "create_ private_ readonly_ empty_ executable_ symlink_ exact_ literal_ dot_ once_".split(" ");
  const name = fc.tuple(pieces(prefixes, 3), pieces([".tmpl", ".literal", ".md"], 2));
  const folder = pieces(["private_", "exact_", "literal_", "dot_"], 2);
  const source = fc.tuple(
    fc.array(folder, { maxLength: 2 }),
    name,
    fc.constantFrom("x\n", "x\n", "\n", "{{ 1 }}"),
  );
  const segment = fc.constantFrom(
    ..."* ** *1* d*[0-4]-? .* *.md ?*{2,7}* *[!0-8] f1? *-1".split(" "),
  );
  const pattern = fc.tuple(
    fc.constantFrom("", "", "!"),
    fc.array(segment, { minLength: 1, maxLength: 3 }),
  );
  const repo = fc.tuple(
    fc.array(source, { minLength: 60, maxLength: 60 }),
    fc.array(pattern, { maxLength: 4 }),
  );

  test.each(fc.sample(repo, { seed: 7, numRuns: 12 }))("repo %#", async (sources, patterns) => {
    const files = Object.fromEntries(
      sources.map(([folders, [start, end], content], index) => [
        [...folders.map((it, depth) => `${it}d${index}-${depth}`), `${start}f${index}${end}`].join(
          "/",
        ),
        content,
      ]),
    );
    files[".chezmoiignore"] = patterns
      .map(([not, segments]) => `${not}${segments.join("/")}\n`)
      .join("");
    const [theirs, ours] = [await withSource(files), await withApplied(files)];

    expect(chezmoi(theirs.host, "apply")).toEqual(CLEAN);
    expect(deployed(ours.host)).toEqual(deployed(theirs.host));
  });
});
