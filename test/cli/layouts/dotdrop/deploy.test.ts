import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { config, executable, files, fixtures } from "../../../support/repos/dotdrop.js";

test.each(Object.entries(fixtures))("deploys as dotdrop does: %s", async (_, { repo, home }) => {
  const laptop = await machine();
  await laptop.addRepo("dots", repo, "--trust");
  await laptop.ok("apply");

  expect(files(laptop)).toEqual(home);
  expect(await laptop.states()).toEqual({});
});

test("a config from the first versions is read", async () => {
  const laptop = await machine();
  await laptop.addRepo(
    "dots",
    {
      "dotdrop.yaml": `
config: { dotpath: dotfiles, link_by_default: no }
variables: { greeting: "hello {{@@ who @@}}" }
trans: { upper: "tr a-z A-Z < {0} > {1}" }
dotfiles:
  f_loud: { src: word, dst: ~/loud, trans: upper }
  f_greeting: { src: greeting, dst: ~/greeting, link: no }
  d_each: { src: each, dst: ~/each, link_children: yes }
profiles:
  old: [f_loud, d_each]
  laptop: { include: [old], dotfiles: [f_greeting], variables: { who: you } }
`,
      "dotfiles/word": "word\n",
      "dotfiles/greeting": "{{@@ greeting @@}}\n",
      "dotfiles/each/one": "1\n",
    },
    "--trust",
  );
  await laptop.ok("apply");

  expect(files(laptop)).toEqual({
    loud: "644 WORD\n",
    greeting: "644 hello you\n",
    "each/one": "-> ~/dots/dotfiles/each/one",
  });
});

test("a mapping may use its own keys, but a text may not use itself", async () => {
  const laptop = await machine();
  const rest = `
variables:
  bar: { title: "the {{@@ bar.label @@}}", label: "{{@@ bar.side @@}} bar", side: top }
  again: "{{@@ again @@}} and again"`;
  await laptop.addRepo("dots", {
    "config.yaml": config(["f_a: { src: a, dst: ~/a }", "f_b: { src: b, dst: ~/b }"], { rest }),
    "dotfiles/a": "{{@@ bar.title @@}}",
    "dotfiles/b": "{{@@ again @@}}",
  });

  expect((await laptop.dot("apply")).stdout).toContain("variable again is defined by itself");
  expect(files(laptop)).toEqual({ a: "644 the top bar" });
});

test("the profile comes from DOTDROP_PROFILE, and `env` from .env too", async () => {
  const laptop = await machine({}, { name: "stranger" });
  await laptop.addRepo("dots", {
    "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc }"]),
    ".env": "TOKEN='from the file'\n",
    "dotfiles/rc": "{{@@ env['TOKEN'] @@}}\n",
  });

  const lost = await laptop.dot("drift");
  expect(lost.exit).toBe(1);
  expect(lost.stdout + lost.stderr).toContain('has no profile "stranger"');
  await laptop.ok("apply", { env: { DOTDROP_PROFILE: "laptop" } });
  expect(laptop.read("~/.rc")).toBe("from the file\n");
});

test("a dynvariable runs only if a template uses it, and then once", async () => {
  const laptop = await machine();
  const rest = "dynvariables:\n  used: echo used | tee -a ~/ran\n  idle: echo idle >> ~/ran";
  await laptop.addRepo(
    "dots",
    {
      "config.yaml": config(["f_a: { src: rc, dst: ~/a }", "f_b: { src: rc, dst: ~/b }"], { rest }),
      "dotfiles/rc": "{{@@ used @@}}\n",
    },
    "--trust",
  );

  expect(await laptop.states()).toEqual({ "~/a": "new", "~/b": "new" });
  expect(laptop.read("~/ran")).toBe("used\n");
});

test("an untrusted repo runs nothing and reads nothing outside itself", async () => {
  const laptop = await machine({ "~/.private": "mine\n" });
  await laptop.addRepo("dots", {
    "config.yaml": config(
      [
        "f_plain: { src: plain, dst: ~/plain, actions: [mark] }",
        "f_dynamic: { src: dynamic, dst: ~/dynamic }",
        "f_python: { src: python, dst: ~/python }",
        "f_packed: { src: plain, dst: ~/packed, trans_install: mark }",
        "f_climbs: { src: ../../.private, dst: ~/climbs }",
        "f_leads: { src: leads, dst: ~/leads }",
      ],
      {
        settings: "func_file: [functions.py]",
        rest: "actions: { mark: touch ~/ran }\ntrans_install: { mark: touch ~/ran }\ndynvariables: { mark: touch ~/ran }",
      },
    ),
    "functions.py": "open('ran', 'w')\ndef marked(): return 1\n",
    "dotfiles/plain": "plain\n",
    "dotfiles/dynamic": "{{@@ mark @@}}",
    "dotfiles/python": "{{@@ marked() @@}}",
    "dotfiles/leads": { link: "../../.private" },
  });
  await laptop.dot("apply");

  expect(files(laptop)).toEqual({ ".private": "644 mine\n", plain: "644 plain\n" });
  expect(laptop.exists("~/dots/ran")).toBe(false);
  const held = ["~/climbs", "~/dynamic", "~/leads", "~/packed", "~/python"];
  expect(await laptop.states()).toEqual(Object.fromEntries(held.map((path) => [path, "error"])));
  const { stdout } = await laptop.dot("drift");
  for (const what of ["dynvariable mark", "Python function marked()", "transformation mark"])
    expect(stdout).toContain(`the ${what}: held back`);
});

test("a config whose imports need a command can be added first and trusted later", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc }"], {
      settings: "import_variables: ['{{@@ kind @@}}.yaml']",
      rest: "dynvariables: { kind: echo small }",
    }),
    "small.yaml": "variables: { size: 8 }\n",
    "dotfiles/rc": "{{@@ size @@}}\n",
  });
  expect(await laptop.states()).toEqual({ "~": "error" });

  await laptop.ok("repo trust dots");
  expect(await laptop.states()).toEqual({ "~/.rc": "new" });
});

test("each fault spoils its own dotfile, and the rest deploys", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "config.yaml": config(
      [
        "f_absent: { src: absent, dst: ~/absent }",
        "f_mode: { src: app/good, dst: ~/mode, chmod: rwx }",
        "f_link: { src: app/good, dst: ~/link, link: hard }",
        "f_where: { src: app/good, dst: '~/somewhere/{{@@ unset @@}}' }",
        "f_asked: { src: asked, dst: ~/asked, link: absolute }",
        "d_app: { src: app, dst: ~/app }",
      ],
      { rest: "uservariables: { email: Your address }" },
    ),
    ".gitmodules": '[submodule "plugin"]\n\tpath = dotfiles/app/plugin\n',
    "dotfiles/asked": "{{@@ email @@}}\n",
    "dotfiles/app/good": "good\n",
    "dotfiles/app/broken": "{{@@ unset @@}}\n",
    "dotfiles/app/dangling": { link: "/home/somebody/file" },
    "dotfiles/app/loop": { link: "." },
  });
  laptop.folder("~/dots/dotfiles/app/plugin").fill({});

  expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
  expect(files(laptop)).toEqual({ "app/good": "644 good\n" });
  expect(Object.keys(await laptop.states())).toEqual([
    "~/.config/dotdrop/asked",
    "~/absent",
    "~/app/broken",
    "~/app/dangling",
    "~/app/loop",
    "~/app/plugin",
    "~/asked",
    "~/link",
    "~/mode",
    "~/somewhere",
  ]);

  laptop.write("~/dots/uservariables.yaml", "variables: { email: me@example.org }\n");
  await laptop.dot("apply");
  expect(laptop.read("~/asked")).toBe("me@example.org\n");
});

test("a linked directory whose templates all fail gets no link that would dangle", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config(["d_mail: { src: mail, dst: ~/.mail, link: absolute }"]),
    "dotfiles/mail/account": "{{@@ unset @@}}\n",
  });
  expect(await laptop.dot("apply")).toMatchObject({ exit: 1 });
  expect(await laptop.states()).toEqual({
    "~/.config/dotdrop/.mail/account": "error",
    "~/.mail": "error",
  });

  repo.write("dotfiles/mail/signature", "{{@@ profile @@}}\n");
  await laptop.dot("apply");
  expect(laptop.read("~/.mail/signature")).toBe("laptop\n");
});

test("a key that dot does not know is named, and a broken config names its line", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc, tempalte: false }"]),
    "dotfiles/rc": "rc\n",
  });
  expect((await laptop.ok("apply")).stderr).toContain(
    'line 5: "tempalte" is not supported; did you mean "template"?',
  );

  repo.write("config.yaml", config([], { profile: "include: [laptop]" }));
  expect(await laptop.dot("drift")).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/line 9: .*cycle: laptop → laptop/),
  });
});

test("a variable that the environment lacks is named with the place that uses it", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config(["f_a: { src: a, dst: ~/a }", "f_b: { src: b, dst: ~/b }"]),
    "dotfiles/a": "{{@@ env['MAIL_USER'] @@}}",
    "dotfiles/b": "{{@@ env.MAIL_HOST @@}}",
  });
  expect((await laptop.dot("drift")).stdout.match(/hint: .*/g)).toEqual([
    expect.stringContaining(".env file"),
  ]);

  repo.write("config.yaml", config([], { settings: "import_variables: ['{{@@ env.SITE @@}}']" }));
  expect((await laptop.dot("drift")).stderr).toContain(
    '~/dots/config.yaml, in "{{@@ env.SITE @@}}": env.SITE is not defined',
  );
});

test("a dotpath in somebody else's home is named as the cause", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc }"]).replace(
      "dotpath: dotfiles",
      "dotpath: /home/somebody/dots/dotfiles",
    ),
    "dotfiles/rc": "rc\n",
  });

  expect((await laptop.dot("drift")).stdout).toContain(
    "line 2: the dotpath /home/somebody/dots/dotfiles is not there",
  );
});

test("Python functions run in the repo's virtual environment", async () => {
  const laptop = await machine();
  await laptop.addRepo(
    "dots",
    {
      "config.yaml": config(["f_rc: { src: rc, dst: ~/.rc }"], { settings: "func_file: [f.py]" }),
      "f.py": "def where(): pass\n",
      ".venv/bin/python3": executable(`#!/bin/sh\necho '"in the venv"'\n`),
      "dotfiles/rc": "{{@@ where() @@}}\n",
    },
    "--trust",
  );
  await laptop.ok("apply");

  expect(laptop.read("~/.rc")).toBe("in the venv\n");
});

test("the ignore lists decide what is drift and what is saved", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config([
      "d_app: { src: app, dst: ~/app, cmpignore: [state, '*.log'], upignore: [pinned] }",
      "d_loose: { src: loose, dst: ~/loose, ignore_missing_in_dotdrop: true }",
    ]),
    "dotfiles/app/state": "0\n",
    "dotfiles/app/pinned": "0\n",
    "dotfiles/loose/rc": "0\n",
  });
  await laptop.ok("apply");
  const written = [
    "app/state",
    "app/pinned",
    "app/run.log",
    "app/new",
    "app/state.dotdropbak",
    "loose/new",
  ];
  for (const name of written) laptop.write(name, "1\n");

  expect(await laptop.states()).toEqual({ "~/app/new": "orphan", "~/app/pinned": "modified" });
  await laptop.ok("save --orphans");
  expect(repo.folder("dotfiles/app").tree()).toEqual({
    new: "644 1\n",
    pinned: "644 0\n",
    state: "644 0\n",
  });
});

test("a script that an old dotdrop left without its executable bit is no drift until it changes", async () => {
  const laptop = await machine();
  const script = { content: "#!/bin/sh\n", mode: 0o755 };
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config(["d_bin: { src: bin, dst: ~/bin }"]),
    "dotfiles/bin/tool": script,
  });
  laptop.write("~/bin/tool", script.content);
  expect(await laptop.states()).toEqual({});

  laptop.write("~/bin/tool", "#!/bin/bash\n");
  await laptop.ok("save");
  expect(repo.folder("dotfiles/bin").tree()).toEqual({ tool: "755 #!/bin/bash\n" });
  expect(laptop.mode("~/bin/tool")).toBe(0o755);
});

test("list --unused shows what no dotfile of any profile names", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "config.yaml": `
config: { dotpath: dotfiles }
dotfiles:
  f_rc: { src: "rc.{{@@ profile @@}}", dst: ~/.rc }
  d_server: { src: server, dst: ~/.server }
profiles:
  laptop: { dotfiles: [f_rc] }
  server: { dotfiles: [f_rc, d_server] }
`,
    "dotfiles/rc.laptop": "",
    "dotfiles/rc.server": "",
    "dotfiles/server/conf": "",
    "dotfiles/forgotten": "",
  });

  const { stdout } = await laptop.ok("list --unused");
  expect(stdout.match(/dotfiles\/\S+/g)).toEqual(["dotfiles/forgotten"]);
});
