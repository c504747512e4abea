import { machine } from "../machine.js";

export const SOURCE = "~/.local/share/chezmoi";
export const CONFIG = "~/.config/chezmoi/chezmoi.toml";

/** A home with a chezmoi repo in its usual place, which dot does not know yet. */
export async function withSource(files, home = {}, options = {}) {
  const host = await machine(home, options);
  const repo = host.folder(SOURCE).fill(files);
  repo.git("init", "--quiet", "--initial-branch=main");
  repo.commit();
  return { host, repo };
}

/** The same, with the repo added and trusted. */
export async function withRepo(files, home = {}, options = {}) {
  const { host, repo } = await withSource(files, home, options);
  await host.ok(`repo add ${SOURCE} --trust`);
  return { host, repo };
}

/** The same, and applied. */
export async function withApplied(files, home = {}, options = {}) {
  const made = await withRepo(files, home, options);
  await made.host.ok("apply");
  return made;
}

/** What a home holds besides the two tools' own files. Home's own path is written as `$HOME`. */
export function deployed(host) {
  const tree = host.tree(/^\.local$|^\.cache$|^\.config\/chezmoi$/);
  const isBare = !Object.keys(tree).some((name) => name.startsWith(".config/"));
  return Object.fromEntries(
    Object.entries(tree)
      .filter(([name]) => !(isBare && name === ".config"))
      .map(([name, what]) => [name, what.replaceAll(host.home, "$HOME")]),
  );
}

export const sourceNames = (repo) =>
  Object.entries(repo.tree()).flatMap(([name, what]) => (/^\d+\/$/.test(what) ? [] : name));

/** Repos with the home that each starts from, and the home that chezmoi 2.70 makes of it. */
export const REPOS = {
  attributes: {
    files: {
      dot_plain: "plain\n",
      "README.md": "deployed\n",
      ".hidden": "skipped\n",
      private_dot_secret: "secret\n",
      readonly_dot_fixed: "fixed\n",
      "bin/executable_tool": "#!/bin/sh\n",
      "bin/not-executable": { content: "data\n", mode: 0o755 },
      private_readonly_executable_dot_all: "all\n",
      executable_private_dot_order: "out of order\n",
      "literal_dot_name.tmpl.literal": "{{ kept }}\n",
      "private_dot_ssh/config": "Host a\n",
      "readonly_dot_closed/.keep": "",
      "dot_vim/undo/.keep": "",
      "backup~": "a name that editors use\n",
      symlink_dot_link: "  .plain \n",
      "symlink_dot_home.tmpl": "{{ .chezmoi.homeDir }}/bin\n",
    },
    result: {
      ".plain": "644 plain\n",
      "README.md": "644 deployed\n",
      ".secret": "600 secret\n",
      ".fixed": "444 fixed\n",
      bin: "755/",
      "bin/tool": "755 #!/bin/sh\n",
      "bin/not-executable": "644 data\n",
      ".all": "500 all\n",
      private_dot_order: "755 out of order\n",
      "dot_name.tmpl": "644 {{ kept }}\n",
      ".ssh": "700/",
      ".ssh/config": "644 Host a\n",
      ".closed": "555/",
      ".vim": "755/",
      ".vim/undo": "755/",
      "backup~": "644 a name that editors use\n",
      ".link": "-> .plain",
      ".home": "-> $HOME/bin",
    },
  },
  "blank content": {
    files: {
      dot_none: "",
      dot_spaces: " \n\t\n",
      "dot_unused.tmpl": "{{ if false }}text{{ end }}\n",
      "symlink_dot_nowhere.tmpl": "{{ if false }}text{{ end }}\n",
      create_dot_unborn: "\n",
      empty_dot_hushlogin: "",
      "empty_dot_line.tmpl": "{{ if false }}text{{ end }}\n",
    },
    home: { ".spaces": "old\n", ".unused": "old\n", ".nowhere": { link: "old" } },
    result: { ".hushlogin": "644 ", ".line": "644 \n" },
  },
  "root, data and partials": {
    files: {
      ".chezmoiroot": "home\n",
      "README.md": "outside the root\n",
      "home/.chezmoidata.toml": 'editor = "vi"\n[font]\nname = "mono"\nsize = 10\n',
      "home/.chezmoidata.yaml": "font:\n  size: 11.5\nLevel: 1\n",
      "home/.chezmoidata/more.json": '{ "Level": 2 }',
      "home/sub/.chezmoidata.toml": 'deep = "found"\n',
      "home/.chezmoitemplates/parts/head": "# {{ . }}\n",
      "home/dot_rc.tmpl":
        '{{ template "parts/head" .editor }}{{ .font }} {{ .Level }} {{ .deep }}\n{{ .chezmoi.sourceFile }} {{ .chezmoi.targetFile }} {{ .chezmoi.sourceDir }}\n',
    },
    home: { [CONFIG]: '[data]\neditor = "nano"\n[data.font]\nname = "serif"\n' },
    result: {
      ".rc":
        "644 # nano\nmap[name:serif size:11.5] 2 found\ndot_rc.tmpl $HOME/.rc $HOME/.local/share/chezmoi/home\n",
      sub: "755/",
    },
  },
  "ignore patterns": {
    files: {
      ".chezmoiignore":
        "*.md # only at the top\n!KEEP.md\n{{ if true }}.mac/{{ end }}\n**/*.{log,tmp}\n.all/**\nname#1\n",
      "README.md": "x\n",
      "KEEP.md": "x\n",
      "name#1": "x\n",
      "docs/page.md": "x\n",
      "docs/a.log": "x\n",
      "docs/.chezmoiignore": "local\n",
      "docs/local": "x\n",
      local: "x\n",
      "dot_mac/broken.tmpl": "{{ nope }}",
      "dot_all/file": "x\n",
    },
    result: { "KEEP.md": "644 x\n", docs: "755/", "docs/page.md": "644 x\n", local: "644 x\n" },
  },
  "only exceptions": {
    files: { ".chezmoiignore": "!.kept\n", dot_kept: "x\n", dot_other: "x\n" },
    result: { ".kept": "644 x\n" },
  },
  removals: {
    files: {
      ".chezmoiremove": ".old*\n!.older\n.deep/**/*.bak\n",
      ".chezmoiignore": ".exact/mine\n",
      remove_dot_gone: "",
      "remove_dot_emptied/remove_last": "",
      "remove_dot_full/.keep": "",
      "remove_dot_file/.keep": "",
      "exact_dot_exact/kept": "x\n",
      "exact_dot_exact/sub/kept": "x\n",
    },
    home: {
      ".old-rc": "x\n",
      ".older": "x\n",
      ".deep/a/b.bak": "x\n",
      ".deep/a/b": "x\n",
      ".gone/inside": "x\n",
      ".emptied/last": "x\n",
      ".full/file": "x\n",
      ".file": "x\n",
      ".exact/stray": "x\n",
      ".exact/mine": "x\n",
      ".exact/sub/loose": "x\n",
    },
    result: {
      ".older": "644 x\n",
      ".deep": "755/",
      ".deep/a": "755/",
      ".deep/a/b": "644 x\n",
      ".full": "755/",
      ".full/file": "644 x\n",
      ".exact": "755/",
      ".exact/kept": "644 x\n",
      ".exact/mine": "644 x\n",
      ".exact/sub": "755/",
      ".exact/sub/kept": "644 x\n",
      ".exact/sub/loose": "644 x\n",
    },
  },
  "create_ and modify_": {
    files: {
      create_dot_new: "first\n",
      "create_private_dot_there.tmpl": '{{ fail "not rendered" }}',
      modify_dot_script: "#!/bin/sh\nsed s/old/new/\n",
      "modify_dot_made.tmpl": "#!/bin/sh\necho {{ .chezmoi.pathSeparator }} $CHEZMOI_SOURCE_FILE\n",
      modify_dot_json:
        '{{- /* chezmoi:modify-template */ -}}\n{{ fromJson .chezmoi.stdin | setValueAtPath "a.b" 1 | toJson }}',
      "modify_dot_named.up": "s/.*/\\U&/\n",
      modify_dot_blank: "\n",
    },
    home: {
      [CONFIG]: '[interpreters.up]\ncommand = "sed"\nargs = ["-f"]\n',
      ".there": "mine\n",
      ".script": "old and mine\n",
      ".json": '{"mine":true}',
      ".named": "quiet\n",
      ".blank": "mine\n",
    },
    result: {
      ".new": "644 first\n",
      ".there": "600 mine\n",
      ".script": "644 new and mine\n",
      ".made": "644 / modify_dot_made.tmpl\n",
      ".json": '644 {"a":{"b":1},"mine":true}',
      ".named": "644 QUIET\n",
      ".blank": "644 mine\n",
    },
  },
  "links in the repo, and external_": {
    files: {
      ".shared/rc": "shared\n",
      dot_followed: { link: ".shared/rc" },
      dot_folder: { link: ".shared" },
      "external_dot_pack/dot_literal.tmpl": "{{ kept }}\n",
      "external_dot_pack/.hidden": "",
      "external_dot_pack/run": { content: "x\n", mode: 0o755 },
      "external_dot_pack/sub/link": { link: "../run" },
    },
    result: {
      ".followed": "644 shared\n",
      ".folder": "755/",
      ".pack": "755/",
      ".pack/dot_literal.tmpl": "644 {{ kept }}\n",
      ".pack/.hidden": "644 ",
      ".pack/run": "755 x\n",
      ".pack/sub": "755/",
      ".pack/sub/link": "-> ../run",
    },
  },
  "symlink mode and a umask": {
    files: { dot_linked: "x\n", "dot_made.tmpl": "x\n", "dir/executable_run": "x\n" },
    home: { [CONFIG]: 'mode = "symlink"\numask = 0o027\n' },
    result: {
      ".linked": "-> $HOME/.local/share/chezmoi/dot_linked",
      ".made": "640 x\n",
      dir: "750/",
      "dir/run": "750 x\n",
    },
  },
  scripts: {
    files: {
      "run_after_z.sh": "#!/bin/sh\necho after $GREETING >> ~/log\n",
      "run_onchange_m.sh.tmpl":
        "#!/bin/sh\necho {{ .chezmoi.command }} $CHEZMOI_DEST_DIR >> ~/log\n",
      ".chezmoiscripts/linux/run_once_before_a.sh": "#!/bin/sh\necho before $PWD >> ~/log\n",
      "run_once_before_b.sh": "#!/bin/sh\necho before $PWD >> ~/log\n",
      "sub/run_once_x.sh": "#!/bin/sh\necho in $PWD >> ~/log\n",
      "run_blank.sh.tmpl": "{{ if false }}exit 1{{ end }}\n",
    },
    home: {
      [CONFIG]:
        '[scriptEnv]\nGREETING = "hello"\n[hooks.apply.post]\ncommand = "sh"\nargs = ["-c", "echo hook >> log"]\n',
    },
    result: {
      log: "644 before $HOME\napply $HOME\nin $HOME/sub\nafter hello\nhook\n",
      sub: "755/",
    },
  },
};
