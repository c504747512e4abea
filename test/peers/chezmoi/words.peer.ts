import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { SOURCE, withRepo } from "../../support/repos/chezmoi.js";
import { EVERY_KIND, UNTIDY_HOME } from "../../support/repos/chezmoi-words.js";

function chezmoi(host, args, input = "") {
  const options = { cwd: host.home, env: host.env, encoding: "utf8", input };
  const { status, stdout } = spawnSync("chezmoi", args, options);
  return { exit: status, stdout };
}

/** A line is a text that is split at spaces, or a list of words. */
async function expectSame(host, lines, input = "") {
  const pairs = lines.map(async (line) => {
    const args = typeof line === "string" ? line.split(" ") : line;
    const { exit, stdout, stderr } = await host.dot(args, { input });
    // A failure exits with 1 in chezmoi, and with 2 in dot.
    const own = { exit: exit === 2 ? 1 : exit, stdout };
    expect.soft(own, `${args.join(" ")}\n${stderr}`).toEqual(chezmoi(host, args, input));
  });
  await Promise.all(pairs);
}

test("managed and unmanaged list what chezmoi lists", async () => {
  const { host } = await withRepo(EVERY_KIND, UNTIDY_HOME);
  await expectSame(host, [
    "managed",
    "managed -i files,symlinks",
    "managed --include=templates",
    "managed -i always,remove",
    "managed -i nodirs -x templates",
    "managed -p source-relative",
    "managed --path-style absolute --tree .config .vimrc",
    "managed -0 .vim",
    "managed -p all -f yaml .vim",
    "unmanaged",
    "unmanaged -x dirs -p absolute",
    "unmanaged .config/other/deep .vim",
  ]);
});

test("cat and the paths are chezmoi's", async () => {
  const { host, repo } = await withRepo(EVERY_KIND, UNTIDY_HOME);
  await expectSame(host, [
    "cat .vimrc .link .config/app/token .vimrc .colour .once .seed .edited",
    "cat always.sh .chezmoiscripts/linux/tools.sh",
    "cat .vim",
    "source-path",
    "source-path .vimrc .vim .config/app/token first.sh .old",
    "source-path .obsolete",
    ["target-path", repo.path("exact_dot_vim"), repo.path("dot_config/app/private_token.tmpl")],
    "cat-config",
  ]);
});

test("data is chezmoi's, but for what describes the program", async () => {
  const { host } = await withRepo(EVERY_KIND, UNTIDY_HOME);
  const withoutBuiltIns = ({ stdout }) =>
    stdout.replace(/^ {2}"chezmoi": \{.*?^ {2}\},\n|^chezmoi:\n(?: [^\n]*\n)*/ms, "");
  for (const args of [["data"], ["data", "--format", "yaml"]])
    expect(withoutBuiltIns(await host.ok(args))).toBe(withoutBuiltIns(chezmoi(host, args)));
});

test("execute-template renders as chezmoi's does", async () => {
  const { host, repo } = await withRepo(EVERY_KIND, UNTIDY_HOME);
  const prompts = `{{ promptString "a" }} {{ promptString "b, c" "usual" }} {{ promptString "d" }}
{{ promptBool "e" }} {{ promptBool "f" }} {{ promptInt "g" | add 1 }} {{ promptInt "h" 7 }}
{{ promptChoice "i" (list "x" "y") }} {{ promptMultichoice "j" (list "x" "y") }} {{ stdinIsATTY }}
{{ promptStringOnce . "email" "k" }} {{ hasKey . "colour" }}{{ writeToStdout "first\\n" }}`;
  const answers = ['-p=a=1=2,"b, c=3"', "--promptBool=e=yes", "--promptInt", "g=4"];
  const choices = ["--promptChoice", "i=y", "--promptMultichoice", "j=y/x"];
  const lines = [
    [],
    ["{{ .email }}", '{{ template "greeting" . }}', "{{ .chezmoi.sourceFile }}"],
    ["--with-stdin", "{{ .chezmoi.stdin | upper }}"],
    ["--left-delimiter", "[[", "--right-delimiter=]]", "[[ .colour ]] {{ }}"],
    ["--file", repo.path("create_dot_seed.tmpl")],
    ["--init", ...answers, ...choices, "--stdinisatty=false", prompts],
    ["--init", "a{{ exit 3 }}"],
    ["{{ .missing }}"],
  ];
  const input = "{{ .colour }} in {{ .chezmoi.sourceFile }}";
  await expectSame(
    host,
    lines.map((line) => ["execute-template", ...line]),
    input,
  );
});

test("verify agrees with chezmoi's", async () => {
  // With a `remove_` directory chezmoi's always fails, even right after its own apply.
  const { "remove_dot_olddir/.keep": _, ...files } = EVERY_KIND;
  const { host } = await withRepo(files, UNTIDY_HOME);
  await expectSame(host, ["verify", "verify .once"]);
  expect(chezmoi(host, ["apply", "--force"]).exit).toBe(0);
  await expectSame(host, ["verify -x always"]);
  host.write(".vim/new", "");
  await expectSame(host, ["verify -x scripts", "verify -x scripts,remove", "verify .config"]);
});

test("add and re-add write the sources that chezmoi writes", async () => {
  const files = { dot_a: "1\n", "dot_t.tmpl": "{{ 1 }}\nb\n", "exact_dot_d/gone": "1\n" };
  const home = {
    ".a": "1\n",
    ".t": "1\nb\n",
    ".d/gone": "1\n",
    ".n": "n\n",
    ".e/f": "f\n",
    ".o": "o",
  };
  const runs = [(host, args) => host.ok(args), chezmoi].map(async (run) => {
    const { host } = await withRepo(files, home);
    await host.ok("apply");
    host.fill({ ".a": "2\n", ".t": "1\nc\n", ".d/come": "2\n" }).remove(".d/gone");
    for (const line of ["re-add", "add -T .n", "add --exact .e", "add --create -r .o"])
      expect((await run(host, line.split(" "))).exit).toBe(0);
    return host.folder(SOURCE).tree();
  });
  const [own, theirs] = await Promise.all(runs);
  expect(own).toEqual(theirs);
});

test("what an archive brings is listed as chezmoi lists it", async () => {
  const { host, repo } = await withRepo({ dot_a: "1\n" });
  const packed = host.outside.folder("top").fill({ f: "f\n", "sub/g": "g\n", l: { link: "f" } });
  const archive = host.outside.path("top.tar");
  execFileSync("tar", ["-cf", archive, "-C", packed.root, "f", "sub", "l"]);
  const external = `[".x"]\ntype = "archive"\nurl = "file://${archive}"\nexact = true\n`;
  repo.write(".chezmoiexternal.toml", external);
  await host.ok("apply");
  await expectSame(host, ["verify", "cat .x/l .x/sub/g"]);
  host.write(".x/stray", "");
  const lines = [
    "managed",
    "managed -i externals",
    "unmanaged .x",
    "verify",
    "verify -x externals",
  ];
  await expectSame(host, lines);
});
