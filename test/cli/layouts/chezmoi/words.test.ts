import { describe, expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import {
  CONFIG,
  SOURCE,
  withApplied,
  withRepo,
  withSource,
} from "../../../support/repos/chezmoi.js";
import { EVERY_KIND, UNTIDY_HOME } from "../../../support/repos/chezmoi-words.js";
import { config } from "../../../support/repos/dotdrop.js";

const out = async (host, line, options) => (await host.ok(line, options)).stdout;
const render = (host, ...words) => host.dot(["chezmoi", "execute-template", ...words]);
const refusal = (text) => ({ exit: 2, stdout: "", stderr: expect.stringContaining(text) });

/** A host whose source directory is a clone, and a way to push to its remote. */
async function withRemote(files) {
  const host = await machine();
  const other = host.outside.folder("other").fill(files);
  other.git("init", "--quiet", "--initial-branch=main");
  other.commit();
  host.git("clone", "--quiet", other.root, host.path(SOURCE));
  return { host, repo: host.folder(SOURCE), push: (more) => other.fill(more).commit() };
}

describe("looking", () => {
  test("managed and unmanaged list paths, one a line", async () => {
    const { host } = await withRepo(EVERY_KIND, UNTIDY_HOME);
    expect(await out(host, "managed .config")).toBe(
      ".config\n.config/app\n.config/app-x\n.config/app/token\n",
    );
    expect(await out(host, "chezmoi managed -i scripts -x always")).toBe(
      ".chezmoiscripts/linux/tools.sh\nfirst.sh\n",
    );
    expect(await host.json("chezmoi managed .link")).toEqual({
      entries: [{ path: "~/.link", source: `${SOURCE}/symlink_dot_link`, types: ["symlinks"] }],
    });
    expect(await out(host, "unmanaged")).toBe(
      ".config/app/stray\n.config/other\n.stray-link\n.vim/colors/stray.vim\n.vim/stray/file\nnotes\n",
    );
    expect(await host.dot("chezmoi managed -i folders")).toMatchObject(refusal("dirs"));
    expect(await host.dot("chezmoi managed /etc")).toMatchObject(refusal("is not in ~"));
  });

  test("externals are listed without being downloaded", async () => {
    const externals = `[".a/b"]\ntype = "git-repo"\nurl = "./none"\n[".c"]\ntype = "archive"\nurl = "file:///none.tar"\n`;
    const { host } = await withRepo({ ".chezmoiexternal.toml": externals }, { ".a/b/x": "" });
    expect(await host.dot("chezmoi managed")).toMatchObject({
      exit: 0,
      stdout: ".a\n.a/b\n.c\n",
      stderr: expect.stringContaining("none.tar"),
    });
    expect(await out(host, "chezmoi unmanaged .a")).toBe("");
    expect((await host.json("chezmoi verify")).paths).toContain("~/.c");
  });

  test("cat, source-path and data", async () => {
    const { host, repo } = await withRepo(EVERY_KIND, UNTIDY_HOME);
    expect(await out(host, "cat .vimrc .link first.sh")).toBe(".vimrc\nset number\n#!/bin/sh\n");
    expect(await out(host, "source-path")).toBe(`${repo.root}\n`);
    expect(await out(host, "chezmoi source-path .vim")).toBe(`${repo.path("exact_dot_vim")}\n`);
    expect(await host.dot("chezmoi source-path notes")).toMatchObject(refusal("not managed"));
    expect(await host.dot("chezmoi cat .vim")).toMatchObject(refusal("is no file"));
    expect(JSON.parse(await out(host, "data"))).toMatchObject({
      chezmoi: { sourceDir: repo.root },
      colour: "teal",
      email: "me@example.org",
    });
  });

  test("cat fetches a secret", async () => {
    const { host } = await withRepo(
      { "dot_a.tmpl": '{{ secret "swordfish" }}' },
      { [CONFIG]: '[secret]\ncommand = "echo"\n' },
    );
    expect(await out(host, "chezmoi cat .a")).toBe("swordfish");
  });

  test("verify is quiet, and passes over what only dot calls drift", async () => {
    const { host, repo } = await withApplied({ dot_a: "1\n", dot_b: "1\n" });
    repo.remove("dot_b");
    expect(await host.dot("verify")).toMatchObject({ exit: 0, stdout: "", stderr: "" });
    repo.write("run_once_x.sh", "#!/bin/sh\n");
    expect(await host.dot("verify")).toMatchObject({ exit: 1, stdout: "", stderr: "" });
    await host.ok("chezmoi verify --exclude scripts");
    host.write(".a", "2\n");
    expect(await host.json("chezmoi verify")).toEqual({ clean: false, paths: ["~/.a", "~/x.sh"] });
  });

  test("a broken config can be printed and edited", async () => {
    const { host } = await withRepo({ dot_a: "1" });
    host.write(CONFIG, "[broken");
    expect(await out(host, "cat-config")).toBe("[broken");
    await host.ok("edit-config", { env: { EDITOR: "echo 'umask = 0o22' >" } });
    expect(host.read(CONFIG)).toBe("umask = 0o22\n");
  });
});

describe("execute-template", () => {
  test("needs no repo, and leaves no trace", async () => {
    const host = await machine();
    const text = '{{ .chezmoi.homeDir }} {{ output "echo" "hi" }}';
    expect(await out(host, "execute-template", { input: text })).toBe(`${host.home} hi\n`);
    await render(host, "--output", "out", "{{ 1 }}", "{{ 2 }}");
    expect(Object.keys(host.tree(/^$/))).toEqual(["out"]);
    expect(host.read("out")).toBe("12");
  });

  test("runs the user's programs, and an untrusted repo's never", async () => {
    const call = '{{ output "touch" "ran" }}';
    const { host, repo } = await withSource({
      ".chezmoitemplates/runs": call,
      ".chezmoitemplates/plain": "plain ",
      "dot_a.tmpl": call,
    });
    const own = await render(host, '{{ template "plain" }}{{ output "echo" "own" }}');
    expect(own.stdout).toBe("plain own\n");
    for (const words of [
      ['{{ template "runs" }}'],
      ['{{ includeTemplate "runs" }}'],
      ["--file", repo.path("dot_a.tmpl")],
    ]) {
      expect(await render(host, ...words)).toMatchObject(refusal(`dot repo add ${SOURCE} --trust`));
    }
    expect(host.exists("ran")).toBe(false);
    await host.ok(`repo add ${SOURCE} --trust`);
    await render(host, '{{ template "runs" }}');
    expect(host.exists("ran")).toBe(true);
  });

  test("an untrusted repo's config template gives the user's programs no environment", async () => {
    const { host } = await withSource({ ".chezmoi.toml.tmpl": '[env]\nA = "repo"\n' });
    expect((await render(host, '{{ output "sh" "-c" "echo $A" }}')).stdout).toBe("\n");
  });

  test("works while the config template is unanswered, and the patterns are broken", async () => {
    const template = '[data]\nemail = {{ promptString "Email" | quote }}\n';
    const { host, repo } = await withRepo({
      ".chezmoi.toml.tmpl": template,
      ".chezmoiignore": "{{",
    });
    const words = ["--init", "-p", "Email=a@b", "-f", repo.path(".chezmoi.toml.tmpl")];
    expect((await render(host, ...words)).stdout).toBe('[data]\nemail = "a@b"\n');
    expect((await render(host, "{{ 1 }}")).stdout).toBe("1");
  });
});

describe("changing", () => {
  test("add, re-add and forget", async () => {
    const { host, repo } = await withApplied({ dot_a: "1\n", "dot_t.tmpl": "{{ 1 }}\nb\n" });
    host.fill({ ".a": "2\n", ".t": "1\nc\n", ".n": "n\n", ".d/f": "f\n" });
    await host.ok("-n re-add");
    expect(repo.read("dot_a")).toBe("1\n");
    expect((await host.ok("re-add")).stderr).toContain("dot save ~/.t");
    expect([repo.read("dot_a"), repo.read("dot_t.tmpl")]).toEqual(["2\n", "{{ 1 }}\nb\n"]);
    await host.ok("add -T -v .n");
    await host.ok("add -r --exact .d");
    await host.ok("forget --force .a");
    const names = ["dot_n.tmpl", "exact_dot_d/f", "dot_a"];
    expect(names.map((name) => repo.exists(name))).toEqual([true, true, false]);
    expect(host.read(".a")).toBe("2\n");
  });

  test("re-add keeps what has changed in the repo, and add replaces it", async () => {
    const { host, repo } = await withApplied({ dot_a: "1\n", dot_b: "1\n" });
    repo.fill({ dot_a: "repo\n", dot_b: "repo\n" });
    host.write(".a", "here\n");
    expect(await host.dot("chezmoi re-add")).toMatchObject({ exit: 1 });
    expect([repo.read("dot_a"), repo.read("dot_b")]).toEqual(["repo\n", "repo\n"]);
    await host.ok("chezmoi add .a");
    expect(repo.read("dot_a")).toBe("here\n");
  });

  test("update pulls and applies, runs a script once, and saves nothing", async () => {
    const { host, repo, push } = await withRemote({ dot_a: "1\n", dot_b: "1\n" });
    await host.ok(`repo add ${SOURCE} --trust`);
    await host.ok("apply");
    host.write(".b", "edited\n");
    push({ dot_a: "2\n", "run_log.sh": "#!/bin/sh\necho ran >> log\n" });
    await host.ok("update --apply=false");
    expect([repo.read("dot_a"), host.read(".a")]).toEqual(["2\n", "1\n"]);
    await host.dot("update");
    expect([".a", ".b", "log"].map((it) => host.read(it))).toEqual(["2\n", "edited\n", "ran\n"]);
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("update applies nothing if the pull fails", async () => {
    const { host } = await withRemote({ dot_a: "1\n" });
    host.outside.remove("other");
    expect(await host.dot("update")).toMatchObject({ exit: 1 });
    expect(host.exists(".a")).toBe(false);
  });

  test("apply and init take answers by the prompt's text", async () => {
    const { host } = await withRepo({
      ".chezmoi.toml.tmpl": `[data]
name = {{ promptStringOnce . "name" "Ihr Näme" | quote }}
work = {{ promptBool "At work?" }}
size = {{ promptInt "Size" 3 }}
shell = {{ promptChoiceOnce . "shell" "Which shell" (list "sh" "zsh") | quote }}
`,
      "dot_a.tmpl": "{{ .name }} {{ .work }} {{ .size }} {{ .shell }}",
    });
    const choice = (it) => ["--promptChoice", `Which shell=${it}`];
    expect(await host.dot(["apply", ...choice("csh")])).toMatchObject(refusal("sh, zsh"));
    const answers = ["--promptString", "Ihr Näme=A, B", "--promptBool=At work?=yes"];
    await host.ok(["apply", ...answers, ...choice("zsh"), "--promptDefaults"]);
    expect(host.read(".a")).toBe("A, B true 3 zsh");
    await host.ok("init -a --promptInt Size=4");
    expect(host.read(".a")).toBe("A, B true 4 zsh");
  });
});

describe("which repo a word means", () => {
  test("a source directory is found; looking does not add it, and changing does", async () => {
    const { host, repo, push } = await withRemote({ dot_a: "1\n", dot_b: "1\n" });
    host.write(".b", "2\n");
    expect(await out(host, "managed")).toBe(".a\n.b\n");
    expect(await host.dot("status")).toMatchObject({
      exit: 1,
      stdout: expect.stringMatching(/\.a/),
    });
    expect(host.exists(".local/state")).toBe(false);
    expect((await host.ok("re-add")).stderr).toContain("as the repo chezmoi");
    expect(repo.read("dot_b")).toBe("2\n");
    push({ dot_a: "2\n" });
    await host.ok("update");
    expect(host.read(".a")).toBe("2\n");
  });

  test("--source names another directory", async () => {
    const host = await machine({ "dots/dot_a": "1" });
    expect(await out(host, "-S dots managed")).toBe(".a\n");
  });

  test("a dotdrop config in the current directory keeps its verb", async () => {
    const { host } = await withSource(
      { dot_a: "1" },
      {
        "dots/config.yaml": config(["f_b: { src: b, dst: ~/.b }"]),
        "dots/dotfiles/b": "1",
        ".b": "2",
      },
    );
    await host.ok("update -f", { cwd: "dots" });
    expect([host.read("dots/dotfiles/b"), host.exists(".a")]).toEqual(["2", false]);
  });

  test("beside another repo, the paths or --repo decide, and a bare update is refused", async () => {
    const { host, repo } = await withApplied({ dot_a: "1\n" });
    const mirror = await host.addRepo("dots", { ".b": "1\n" });
    await host.ok("apply");
    host.fill({ ".a": "2\n", ".b": "2\n" });
    for (const line of ["update", "update .a", "update .a .b", "update ~"])
      expect(await host.dot(line)).toMatchObject(refusal("dot update --repo chezmoi"));
    await host.dot("update --repo chezmoi");
    expect([repo.read("dot_a"), mirror.read(".b")]).toEqual(["1\n", "1\n"]);
    await host.ok("update .b");
    expect([repo.read("dot_a"), mirror.read(".b")]).toEqual(["1\n", "2\n"]);
    expect(await out(host, "managed")).toBe(await out(host, "list"));
    for (const line of ["managed .a", "managed --repo chezmoi", "chezmoi managed"])
      expect(await out(host, line)).toBe(".a\n");
  });

  test.each([
    ["add --follow .a", "copy of its file"],
    ["add -f .a", "copy of its file"],
    ["add --recursive=false .d", "name the files"],
    ["apply --exclude=scripts", "--no-actions"],
    ["init --one-shot me", "dot repo remove"],
    ["-D /tmp managed", "--target"],
    ["chattr +x .a", "chmod"],
    ["state dump", "dot setup"],
  ])("dot %s does nothing, and names dot's way", async (line, hint) => {
    const { host, repo } = await withRepo({ dot_a: "1" }, { ".a": "2", ".d/f": "" });
    expect(await host.dot(line)).toMatchObject(refusal(hint));
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("help and completions follow the repo", async () => {
    const { host } = await withApplied({ dot_vimrc: "1" });
    expect(await out(host, "update --help")).toContain("Pull, and then apply.");
    const answer = (line) => out(host, ["completions", "answer", "--", line]);
    expect(await answer("dot source-path ~/.v")).toBe("paths\t~/.v\n~/.vimrc\n");
    expect(await answer("dot managed --path-style source-r")).toContain("source-relative");
    expect(await answer("dot add ~/.v")).toBe("files\t~/.v\n");
  });
});

test("execute-template takes data that wins over the repo's", async () => {
  const { host } = await withRepo(
    { ".chezmoidata.toml": "a = 1\nb = 1\nc = 1\n" },
    { "~/more.yaml": "b: 2\nc: 2\n" },
  );
  const flags = [
    "--override-data",
    '{"c":3,"chezmoi":{"os":"plan9"}}',
    "--override-data-file",
    "more.yaml",
  ];
  const { stdout } = await host.ok([
    "execute-template",
    ...flags,
    "{{ .a }}{{ .b }}{{ .c }} {{ .chezmoi.os }}",
  ]);
  expect(stdout).toBe("123 plan9");
});
