// Repos on which dot and dotdrop must agree. `home` is what both deploy, in the form of `files()`.

export const executable = (content) => ({ content, mode: 0o755 });

/** A config with one profile, `laptop`, that has every dotfile. */
export function config(dotfiles, { settings = "", rest = "", profile = "" } = {}) {
  const indented = (text, by) => text.replace(/^(?=.)/gm, " ".repeat(by));
  return [
    `config:\n  dotpath: dotfiles\n${indented(settings, 2)}`,
    `dotfiles:\n${indented(dotfiles.join("\n"), 2)}`,
    `profiles:\n  laptop:\n    dotfiles: [ALL]\n${indented(profile, 4)}`,
    `${rest}\n`,
  ].join("\n");
}

/** The files and links of a home, without repos and dot's own. Home is written as `~`. */
export function files(machine) {
  const tree = machine.tree(/^(?:dots|\.local)$/);
  return Object.fromEntries(
    Object.entries(tree)
      .filter(([, value]) => value !== "755/")
      .map(([name, value]) => [name, value.replaceAll(machine.home, "~")]),
  );
}

export const fixtures = {
  "copies, modes and odd paths": {
    repo: {
      "config.yaml": config([
        "f_plain: { src: plain, dst: ~/.plain }",
        "f_number: { src: plain, dst: ~/.number, chmod: 600 }",
        "f_string: { src: plain, dst: ~/.string, chmod: '0640' }",
        "f_preserve: { src: plain, dst: ~/.preserve, chmod: preserve }",
        "f_script: { src: script, dst: ~/bin/script }",
        "f_private: { src: private, dst: ~/.private }",
        "d_ssh: { src: ssh/, dst: ~/.ssh/, chmod: 700 }",
        "named_by_key: { dst: ~/.by-key }",
        "f_computed: { src: '{{@@ profile @@}}.conf', dst: \"{{@@ env['HOME'] @@}}/.{{@@ profile @@}}\" }",
        "f_follows: { src: alias, dst: ~/.follows }",
      ]),
      "dotfiles/plain": "plain\r\n",
      "dotfiles/script": executable("#!/bin/sh\n"),
      "dotfiles/private": { content: "mine\n", mode: 0o600 },
      "dotfiles/ssh/config": "Host *\n",
      "dotfiles/ssh/shared": { link: "../plain" },
      "dotfiles/named_by_key": "key\n",
      "dotfiles/laptop.conf": "laptop\n",
      "dotfiles/alias": { link: "named_by_key" },
    },
    home: {
      ".plain": "644 plain\r\n",
      ".number": "600 plain\r\n",
      ".string": "640 plain\r\n",
      ".preserve": "644 plain\r\n",
      "bin/script": "755 #!/bin/sh\n",
      ".private": "600 mine\n",
      ".ssh": "700/",
      ".ssh/config": "644 Host *\n",
      ".ssh/shared": "644 plain\r\n",
      ".by-key": "644 key\n",
      ".laptop": "644 laptop\n",
      ".follows": "644 key\n",
    },
  },

  links: {
    repo: {
      "config.yaml": config(
        [
          "f_default: { src: file, dst: ~/.default }",
          "f_copy: { src: file, dst: ~/.copy, link: false }",
          "f_true: { src: file, dst: ~/.true, link: true }",
          "f_relative: { src: file, dst: ~/.config/relative, link: relative }",
          "f_chosen: { src: file, dst: ~/.chosen, link: \"{{@@ 'nolink' if profile == 'laptop' else 'link' @@}}\" }",
          "d_whole: { src: folder, dst: ~/.whole, link: link }",
          "d_children: { src: children, dst: ~/.children, link: link_children, instignore: [skipped] }",
          "f_alias: { src: alias, dst: ~/.alias }",
          "d_current: { src: current, dst: ~/.current, link: relative }",
          "f_template: { src: template, dst: ~/.template, chmod: 600 }",
          "f_near: { src: template, dst: ~/.near, link: relative }",
          "d_rendered: { src: mixed, dst: ~/.rendered }",
          "d_each: { src: mixed, dst: ~/.each, link: link_children }",
        ],
        { settings: "link_dotfile_default: absolute\nworkdir: ~/.work" },
      ),
      "dotfiles/file": "file\n",
      "dotfiles/folder/inner": "inner\n",
      "dotfiles/folder/dangling": { link: "/nowhere/at/all" },
      "dotfiles/alias": { link: "file" },
      "dotfiles/current": { link: "children/sub" },
      "dotfiles/children/uno": { link: "one" },
      "dotfiles/children/one": "1\n",
      "dotfiles/children/sub/two": "2\n",
      "dotfiles/children/skipped": "3\n",
      "dotfiles/template": "{{@@ profile @@}}\n",
      "dotfiles/mixed/tagged": "{{@@ _dotfile_key @@}}\n",
      "dotfiles/mixed/plain": "plain\n",
    },
    home: {
      ".default": "-> ~/dots/dotfiles/file",
      ".copy": "644 file\n",
      ".true": "-> ~/dots/dotfiles/file",
      ".config/relative": "-> ../dots/dotfiles/file",
      ".chosen": "644 file\n",
      ".whole": "-> ~/dots/dotfiles/folder",
      ".alias": "-> ~/dots/dotfiles/alias",
      ".current": "-> dots/dotfiles/current",
      ".children/uno": "-> ~/dots/dotfiles/children/uno",
      ".children/one": "-> ~/dots/dotfiles/children/one",
      ".children/sub": "-> ~/dots/dotfiles/children/sub",
      ".template": "-> ~/.work/.template",
      ".work/.template": "600 laptop\n",
      ".near": "-> .work/.near",
      ".work/.near": "644 laptop\n",
      ".rendered": "-> ~/.work/.rendered",
      ".work/.rendered/tagged": "644 d_rendered\n",
      ".work/.rendered/plain": "644 plain\n",
      ".each/tagged": "-> ~/.work/.each/tagged",
      ".each/plain": "-> ~/.work/.each/plain",
      ".work/.each/tagged": "644 d_each\n",
      ".work/.each/plain": "644 plain\n",
    },
  },

  templates: {
    repo: {
      "config.yaml": config(
        [
          "d_all: { src: all, dst: ~/all }",
          "f_off: { src: all/blocks, dst: ~/off, template: false }",
          "f_empty: { src: empty, dst: ~/empty, ignoreempty: true }",
        ],
        {
          rest: "variables:\n  size: 11.0\n  desks: { 2: mail, 1: web }\n  answer: no\n  counts: [10_000, 0b11, '1_0']",
        },
      ),
      "dotfiles/all/blocks":
        "  {%@@ if profile in ('laptop', 'pad') @@%}\nyes\n  {%@@ endif @@%}\n",
      "dotfiles/all/values":
        "{{@@ size @@}} {{@@ answer @@}} {{@@ desks[1] @@}} {{@@ desks | list @@}} {{@@ os == os @@}} {{@@ counts @@}}\n",
      "dotfiles/all/helpers":
        "{{@@ header('# ') @@}}\n{{@@ dirname(_dotfile_abs_dst) @@}} {{@@ basename(_dotfile_sub_abs_src) @@}} " +
        "{{@@ exists('$HOME/dots') @@}} {{@@ exists_in_path('no-such-program') @@}}\n",
      "dotfiles/all/includes":
        "{%@@ include 'parts/' ~ profile @@%}{%@@ include _dotdrop_dotpath + '/../note' @@%}",
      "dotfiles/all/macros":
        "{%@@ from 'parts/macros' import at with context @@%}{{@@ at('me') @@}}",
      "dotfiles/parts/macros":
        "{%@@ macro at(user) @@%}{{@@ user @@}}@{{@@ profile @@}}{%@@ endmacro @@%}",
      "dotfiles/all/windows": "no tags\r\n",
      "dotfiles/all/binary": "\0\x01{{@@ profile @@}}",
      "dotfiles/all/image.svg": '<svg xmlns="http://www.w3.org/2000/svg">{{@@ profile @@}}</svg>\n',
      "dotfiles/parts/laptop": "part of {{@@ profile @@}}\n",
      "dotfiles/empty": "{%@@ if profile == 'server' @@%}\ntext\n{%@@ endif @@%}\n",
      note: "note\n",
    },
    home: {
      "all/blocks": "644 yes\n",
      "all/values": "644 11.0 no web [2, 1] True [10000, 3, '1_0']\n",
      "all/helpers": "644 # This dotfile is managed using dotdrop\n~ helpers True False\n",
      "all/includes": "644 part of laptop\nnote\n",
      "all/macros": "644 me@laptop",
      "all/windows": "644 no tags\n",
      "all/binary": "644 \0\x01{{@@ profile @@}}",
      "all/image.svg": '644 <svg xmlns="http://www.w3.org/2000/svg">{{@@ profile @@}}</svg>\n',
      off: "644   {%@@ if profile in ('laptop', 'pad') @@%}\nyes\n  {%@@ endif @@%}\n",
    },
  },

  "profiles, variables and imports": {
    repo: {
      "config.yaml": `
config:
  dotpath: dotfiles
  import_variables: ["vars/*.yaml", "vars/{{@@ profile @@}}.yml:optional"]
  import_configs: [team/config.yaml, bare.yaml]
variables:
  colour: red
  shade: "dark {{@@ colour @@}}"
  base: shared
dynvariables:
  greeting: echo hello
  longer: "{{@@ greeting @@}} there"
dotfiles:
  f_report: { src: report, dst: ~/report }
  f_listed: { src: word, dst: ~/listed }
  f_other: { src: word, dst: "~/{{@@ only_on_the_server @@}}" }
profiles:
  shared:
    dotfiles: [f_report]
    variables: { colour: green, font: mono }
  laptop:
    include: ["{{@@ base @@}}", team]
    import: [list.yaml]
    variables: { colour: blue, loud: "{{@@ greeting | upper @@}}" }
  prototype:
    dotfiles: [f_other]
    dynvariables: { never: touch ~/ran }
`,
      "bare.yaml": "config: { dotpath: dotfiles }\ndotfiles: []\nprofiles: []\n",
      "list.yaml": "dotfiles: [f_listed]\n",
      "vars/a.yaml": "variables: { colour: black, editor: vi, pager: less }\n",
      "team/config.yaml": `
config: { dotpath: files }
variables: { pager: most }
dotfiles:
  f_team: { src: rules, dst: "~/{{@@ pager @@}}" }
profiles:
  team: { dotfiles: [f_team] }
`,
      "team/files/rules": "rules in {{@@ colour @@}}\n",
      "dotfiles/word": "word\n",
      "dotfiles/report":
        "{{@@ [colour, shade, font, longer, loud, editor, pager] | join(', ') @@}}\n",
    },
    home: {
      report: "644 blue, dark red, mono, hello there, HELLO, vi, most\n",
      listed: "644 word\n",
      most: "644 rules in blue\n",
    },
  },

  "ignore patterns": {
    repo: {
      "config.yaml": config(
        [
          "d_app: { src: app, dst: ~/app, instignore: ['cache/*', '*.[ao]'], cmpignore: ['*/state'] }",
          "d_few: { src: app, dst: ~/few, instignore: ['*/lib.*', '!*/lib.a'] }",
        ],
        { settings: "instignore: ['*/README']" },
      ),
      "dotfiles/app/README": "r\n",
      "dotfiles/app/cache/deep/entry": "c\n",
      "dotfiles/app/lib.a": "a\n",
      "dotfiles/app/lib.o": "o\n",
      "dotfiles/app/state": "s\n",
    },
    home: {
      "app/state": "644 s\n",
      "few/cache/deep/entry": "644 c\n",
      "few/lib.a": "644 a\n",
      "few/state": "644 s\n",
    },
  },

  actions: {
    repo: {
      "config.yaml": config(
        [
          "f_rc: { src: rc, dst: ~/rc, actions: [\"say 'two words' '{{@@ _dotfile_key @@}}'\", prepare] }",
          "f_early: { src: rc, dst: ~/early, actions: [say listed later] }",
          "only_actions: { src: , dst: , actions: [imported] }",
        ],
        {
          settings: "import_actions: [actions.yaml]",
          profile: "actions: [first, last]",
          rest: `
actions:
  say: echo "{0}/{1}" >> ~/log
  pre:
    first: echo first >> ~/log
    prepare: test -e {{@@ _dotfile_abs_dst @@}} || echo prepare >> ~/log
  post:
    last: echo last | awk '{{print $1}}' >> ~/log`,
        },
      ),
      "actions.yaml": "actions: { imported: echo imported >> ~/log }\n",
      "dotfiles/rc": "rc\n",
    },
    home: {
      rc: "644 rc\n",
      early: "644 rc\n",
      log: "644 first\nprepare\ntwo words/f_rc\nlisted/later\nimported\nlast\n",
    },
  },

  transformations: {
    repo: {
      "config.yaml": config(
        [
          "f_loud: { src: quiet, dst: ~/loud, trans_read: swap a-z A-Z, trans_write: swap A-Z a-z }",
          "f_tagged: { src: tagged, dst: ~/tagged, trans_read: swap _ @ }",
          "d_split: { src: lines, dst: ~/split, trans_read: split, trans_write: join }",
        ],
        {
          rest: `
trans_read:
  swap: tr {2} {3} < {0} > {1}
  split: mkdir {1} && split -l 1 {0} {1}/
trans_write:
  swap: tr {2} {3} < {0} > {1}
  join: cat {0}/* > {1}`,
        },
      ),
      "dotfiles/quiet": "hello\n",
      "dotfiles/tagged": "{{__ profile __}}\n",
      "dotfiles/lines": "one\ntwo\n",
    },
    home: {
      loud: "644 HELLO\n",
      tagged: "644 laptop\n",
      "split/aa": "644 one\n",
      "split/ab": "644 two\n",
    },
  },

  TOML: {
    repo: {
      "config.toml": `# My machines
[config]
dotpath = "dotfiles"

[variables]
size = 9.0

[dotfiles.f_rc]
src = "rc" # the shell's
dst = "~/.rc"
chmod = 600

[profiles.laptop]
dotfiles = [
  "f_rc", # always
]
`,
      "dotfiles/rc": "size {{@@ size @@}}\n",
    },
    home: { ".rc": "600 size 9.0\n" },
  },
};
