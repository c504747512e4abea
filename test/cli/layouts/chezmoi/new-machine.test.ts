import { describe, expect, test } from "vitest";
import { CONFIG, withApplied, withRepo } from "../../../support/repos/chezmoi.js";

describe("the config template", () => {
  const files = {
    ".chezmoi.toml.tmpl": `[data]
email = {{ promptStringOnce . "email" "Your e-mail" | quote }}
{{- $work := promptBool "A work machine?" false }}
team = {{ if $work }}{{ promptChoiceOnce . "profile" "Team" (list "red" "blue") | quote }}{{ else }}""{{ end }}
size = {{ promptIntOnce . "size" "Font size" 12 }}
`,
    "dot_rc.tmpl": "{{ .email }} {{ .team }} {{ add .size 1 }}\n",
  };

  test("without an answer nothing is deployed, and the hint names the flag", async () => {
    const { host } = await withRepo(files);
    const { exit, stdout } = await host.dot("apply");

    expect(exit).toBe(1);
    expect(stdout).toContain('asks "Your e-mail"');
    expect(stdout).toContain("dot apply --var email=<value>");
    expect([host.exists("~/.rc"), host.exists(CONFIG)]).toEqual([false, false]);
  });

  test("answers and defaults give the config, which is then the user's", async () => {
    const { host } = await withRepo(files);
    await host.ok("apply --var email=a@example.org");

    expect(host.read("~/.rc")).toBe("a@example.org  13\n");
    expect(host.read(CONFIG)).toBe('[data]\nemail = "a@example.org"\nteam = ""\nsize = 12\n');
    expect(host.mode(CONFIG)).toBe(0o600);
    expect(await host.states()).toEqual({});
    host.write(CONFIG, host.read(CONFIG).replace("12", "20"));
    expect(await host.states()).toEqual({ "~/.rc": "outdated" });
  });

  test("an answer can open a further question", async () => {
    const { host } = await withRepo(files);
    const { stdout } = await host.dot("apply --var email=a --var a_work_machine=yes");
    expect(stdout).toContain("--var chezmoi_profile=<value>");

    expect((await host.dot("apply --var chezmoi_profile=green")).stderr).toContain("red, blue");
    await host.ok("apply --var chezmoi_profile=blue");
    expect(host.read("~/.rc")).toBe("a blue 13\n");
  });

  test("an existing config is used as it is, until init makes it anew", async () => {
    const config = '[data]\nemail = "old"\nteam = "none"\nsize = 1\n';
    const { host } = await withApplied(files, { [CONFIG]: config });
    expect([host.read("~/.rc"), host.read(CONFIG)]).toEqual(["old none 2\n", config]);

    await host.ok("init --var size=5");
    expect(host.read(CONFIG)).toBe('[data]\nemail = "old"\nteam = ""\nsize = 5\n');
    expect(await host.states()).toEqual({ "~/.rc": "outdated" });
    await host.ok("undo");
    expect(host.read(CONFIG)).toBe(config);
  });

  test("init keeps what was edited in the config, and a variable alone changes nothing", async () => {
    const { host } = await withRepo(files);
    await host.ok("apply --var email=old");
    host.write(CONFIG, host.read(CONFIG).replace("old", "edited"));
    expect((await host.ok("vars set email other")).stderr).toContain("dot edit-config");
    expect((await host.ok("init --var size=5")).stdout).toContain(CONFIG);
    expect(host.read(CONFIG)).toMatch(/"edited".*size = 5/s);
  });

  test("it cannot see .chezmoidata, and its exit stops the repo", async () => {
    const { host } = await withRepo({
      ".chezmoidata.toml": "a = 1\n",
      ".chezmoi.yaml.tmpl":
        '{{ if not (hasKey . "a") }}{{ writeToStdout "Install git first.\\n" }}{{ exit 1 }}{{ end }}',
      dot_a: "x\n",
    });
    expect((await host.dot("apply")).stdout).toContain("stops with code 1. Install git first.");
    expect(host.exists("~/.a")).toBe(false);
  });

  test("a dry run writes no config", async () => {
    const { host } = await withRepo(files);
    const { stdout } = await host.ok("apply --dry-run --var email=a");

    expect(stdout).toContain("~/.rc");
    expect(host.exists(CONFIG)).toBe(false);
  });
});

describe("scripts", () => {
  const says = (word) => `#!/bin/sh\necho ${word} >> ~/log\n`;
  const stepsOf = async (host) =>
    Object.fromEntries((await host.json("setup")).setup.map((it) => [it.name, it.state]));

  test("run_once_ goes by its text, run_onchange_ by its last run, and run_ runs each time", async () => {
    const { host, repo } = await withApplied({
      run_once_a: says("once"),
      run_onchange_b: says("one"),
      run_c: says("always"),
    });
    const applyWith = async (files) => {
      host.write("~/log", "");
      repo.fill(files);
      await host.ok("apply");
      return host.read("~/log").split("\n").filter(Boolean);
    };
    expect(await host.dot("drift")).toMatchObject({ exit: 0 });

    expect(await applyWith({ run_once_copy: says("once") })).toEqual(["always"]);
    expect(await applyWith({ run_once_a: says("new"), run_onchange_b: says("two") })).toEqual([
      "new",
      "two",
      "always",
    ]);
    expect(await applyWith({ run_once_a: says("once"), run_onchange_b: says("one") })).toEqual([
      "one",
      "always",
    ]);
  });

  test("a script that fails is tried again, and a blank one is no step", async () => {
    const { host, repo } = await withRepo({
      "run_once_before_a.sh": "#!/bin/sh\ntest -e ~/ready\n",
      "run_once_b.sh.tmpl": "{{ if false }}exit 1{{ end }}\n",
      dot_a: "x\n",
    });
    expect(await host.dot("apply")).toMatchObject({ exit: 1 });
    expect([await stepsOf(host), host.exists("~/.a")]).toEqual([{ "a.sh": "failed" }, false]);

    host.write("~/ready", "");
    await host.ok("apply");
    expect(await stepsOf(host)).toEqual({ "a.sh": "done" });
    expect(repo.git("status", "--short")).toBe("");
  });

  test("a run_before_ script prepares what a template then finds", async () => {
    const { host } = await withApplied({
      "run_once_before_tool.sh": "#!/bin/sh\necho made > ~/tool\n",
      "dot_rc.tmpl":
        '{{ if stat (joinPath .chezmoi.homeDir "tool") }}with{{ else }}without{{ end }}\n',
    });
    expect(host.read("~/.rc")).toBe("with\n");
  });

  test("with a damaged state file of chezmoi's, no script runs", async () => {
    const { host } = await withRepo(
      { run_once_a: says("once") },
      { "~/.config/chezmoi/chezmoistate.boltdb": "rubbish" },
    );
    expect((await host.dot("apply")).stdout).toContain("cannot tell which scripts chezmoi has run");
    expect(host.exists("~/log")).toBe(false);
  });
});
