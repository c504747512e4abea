const file = (content, mode) => ({ content, mode });

/**
 * Each case starts from an applied repo. `act` changes it with dot, and `sources` is all that the
 * repo then holds. Each case ends without drift, for dot and for chezmoi.
 */
export const EDITS = {
  "track writes the attributes into the names": {
    home: {
      ".plain": "x\n",
      ".secret": file("x\n", 0o600),
      ".group": file("x\n", 0o640),
      ".fixed": file("x\n", 0o444),
      ".none": "",
      ".link": { link: ".plain" },
      "bin/tool": file("x\n", 0o755),
      dot_odd: "x\n",
      "run_me.tmpl": "{{ x }}\n",
      ".ssh/config": "x\n",
    },
    async act(host) {
      host.chmod("~/.ssh", 0o700);
      await host.ok(
        "track .plain .secret .group .fixed .none .link bin/tool dot_odd run_me.tmpl .ssh/config",
      );
    },
    sources: {
      dot_plain: "x\n",
      private_dot_secret: "x\n",
      private_dot_group: "x\n",
      readonly_dot_fixed: "x\n",
      empty_dot_none: "",
      symlink_dot_link: ".plain\n",
      "bin/executable_tool": "x\n",
      literal_dot_odd: "x\n",
      "literal_run_me.tmpl.literal": "{{ x }}\n",
      "private_dot_ssh/config": "x\n",
    },
  },
  "track takes a directory, with its empty ones": {
    files: { ".chezmoiroot": "home\n", "home/private_dot_config/other": "x\n" },
    async act(host) {
      host
        .fill({ ".config/app/rc": "x\n", ".config/app/.hidden": "x\n" })
        .folder(".config/app/undo")
        .fill({});
      await host.ok("track .config/app");
    },
    sources: {
      ".chezmoiroot": "home\n",
      ".dot-notes": /\ntracked \.config\/app\n$/,
      "home/private_dot_config/other": "x\n",
      "home/private_dot_config/app/rc": "x\n",
      "home/private_dot_config/app/dot_hidden": "x\n",
      "home/private_dot_config/app/undo/.keep": "",
    },
  },
  "track makes a template or a create_ file, of a new file or a managed one": {
    files: { dot_a: "x\n", private_dot_b: "x\n" },
    home: { ".c": "x\n", ".d": "x\n" },
    async act(host) {
      await host.ok("track --template .a .c");
      await host.ok("track --create-only .b .d");
    },
    sources: {
      "dot_a.tmpl": "x\n",
      create_private_dot_b: "x\n",
      "dot_c.tmpl": "x\n",
      create_dot_d: "x\n",
    },
  },
  "save renames a source whose mode, kind or emptiness has changed": {
    files: {
      dot_a: "x\n",
      "private_dot_b.tmpl": "{{ 1 }}\n",
      dot_c: "x\n",
      dot_d: "x\n",
      symlink_dot_e: "x\n",
      symlink_dot_f: "x",
    },
    async act(host) {
      host.write(".a", "new\n", 0o700);
      host.chmod(".b", 0o644);
      host.write(".c", "");
      for (const name of [".d", ".e", ".f"]) host.remove(name);
      host.fill({ ".d": { link: "y" }, ".e": "y\n", ".f": { link: "y" } });
      await host.ok("save");
    },
    sources: {
      private_executable_dot_a: "new\n",
      "dot_b.tmpl": "{{ 1 }}\n",
      empty_dot_c: "",
      symlink_dot_d: "y\n",
      dot_e: "y\n",
      symlink_dot_f: "y",
    },
  },
  "save renames a directory whose mode has changed, with all that it holds": {
    files: {
      ".chezmoiignore": ".d/mac\n",
      "dot_d/edited": "x\n",
      "dot_d/mac": "x\n",
      "dot_d/sub/.keep": "",
      "dot_d/sub/same": "x\n",
    },
    async act(host) {
      host.chmod(".d", 0o700);
      host.chmod(".d/sub", 0o700);
      host.write(".d/edited", "new\n", 0o755);
      await host.ok("save");
    },
    sources: {
      ".chezmoiignore": ".d/mac\n",
      "private_dot_d/executable_edited": "new\n",
      "private_dot_d/mac": "x\n",
      "private_dot_d/private_sub/.keep": "",
      "private_dot_d/private_sub/same": "x\n",
    },
  },
  "save carries an edit into a template": {
    files: {
      "executable_dot_rc.tmpl": "top\n{{- if true }}\ninside\n{{- end }}\nos={{ .chezmoi.os }}\n",
    },
    async act(host) {
      host.write(".rc", `${host.read(".rc").replace("inside", "changed")}new {{ line }}\n`);
      await host.ok("save");
    },
    sources: {
      "executable_dot_rc.tmpl":
        /^top\n\{\{- if true \}\}\nchanged\n.*\nos=\{\{ \.chezmoi\.os \}\}\nnew .+\n$/,
    },
  },
  "save writes through a link in the repo": {
    files: { ".shared": "x\n", dot_a: { link: ".shared" } },
    async act(host) {
      host.write(".a", "new\n");
      await host.ok("save");
    },
    sources: { ".shared": "new\n", dot_a: "new\n" },
  },
  "mv keeps the attributes, and takes along what this host does not deploy": {
    files: {
      "private_dot_a.tmpl": "{{ 1 }}\n",
      symlink_dot_link: "x\n",
      "exact_private_dot_d/executable_run": "x\n",
      "exact_private_dot_d/blank.tmpl": "{{ if false }}x{{ end }}",
      "exact_private_dot_d/empty/.keep": "",
    },
    async act(host) {
      await host.ok("mv .a .config/app/a");
      await host.ok("mv .link link");
      await host.ok("mv .d .e");
    },
    sources: {
      "dot_config/app/private_a.tmpl": "{{ 1 }}\n",
      symlink_link: "x\n",
      "exact_private_dot_e/executable_run": "x\n",
      "exact_private_dot_e/blank.tmpl": "{{ if false }}x{{ end }}",
      "exact_private_dot_e/empty/.keep": "",
    },
  },
  "untrack keeps the file, also from chezmoi in an exact_ directory": {
    files: {
      dot_a: "x\n",
      dot_gone: "x\n",
      "exact_d/b": "x\n",
      "exact_d/c": "x\n",
      "e/.keep": "",
      "e/f": "x\n",
    },
    async act(host) {
      await host.ok("untrack .a d/b e");
      await host.ok("untrack --delete .gone");
    },
    sources: {
      ".chezmoiignore": "d/b\n",
      ".dot-notes": /\nuntracked \.a\nuntracked e\n$/,
      "exact_d/c": "x\n",
    },
  },
  "ignore writes chezmoi's patterns": {
    files: {
      ".chezmoiignore": "{{ if true -}}\nfirst\n{{- end -}}\n",
      "exact_d/a.log": "x\n",
      "exact_d/kept": "x\n",
    },
    async act(host) {
      host.fill({ "d/[x] #1": "x\n", "d/b.log": "x\n" });
      await host.ok(["ignore", "d/[x] #1", "--pattern", "*.log"]);
      await host.ok("ignore other");
      await host.ok("ignore --remove other");
    },
    sources: {
      ".chezmoiignore": '{{ if true -}}\nfirst\n{{- end -}}\n{{ "" }}\nd/\\[x\\] \\#1\n**/*.log\n',
      "exact_d/kept": "x\n",
    },
  },
  "edit opens the source, and applies it": {
    files: {
      "dot_a.tmpl": "{{ 1 }} old\n",
      symlink_dot_b: "old\n",
      "dot_c.tmpl": '{{ if eq "old" "new" }}x{{ end }}',
    },
    async act(host) {
      for (const name of [".a", ".b", ".c"])
        await host.ok(`edit ${name}`, { env: { EDITOR: "sed -i s/old/new/" } });
    },
    sources: {
      "dot_a.tmpl": "{{ 1 }} new\n",
      symlink_dot_b: "new\n",
      "dot_c.tmpl": '{{ if eq "new" "new" }}x{{ end }}',
    },
  },
};
