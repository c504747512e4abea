import { expect, test } from "vitest";
import { parse } from "yaml";
import { machine } from "../../../support/machine.js";
import { config, fixtures } from "../../../support/repos/dotdrop.js";

const CONFIG = `# My machines
config:
  dotpath: dotfiles   # beside this file
dotfiles:
  # The shell
  f_rc:
    src: rc
    dst: ~/.rc
  d_app:
    src: config/app
    dst: ~/.config/app
profiles:
  laptop:
    dotfiles:
    - f_rc
    - d_app
  server:
    dotfiles:
    - f_rc
`;

async function deployed(files = {}) {
  const laptop = await machine(files);
  const repo = await laptop.addRepo("dots", {
    "config.yaml": CONFIG,
    "dotfiles/rc": "rc\n",
    "dotfiles/config/app/one": "1\n",
    "dotfiles/config/app/two": "2\n",
  });
  await laptop.ok("apply");
  return { laptop, repo, data: () => parse(repo.read("config.yaml")) };
}

test("track adds what `dotdrop import` would, and leaves the rest as typed", async () => {
  const { laptop, repo } = await deployed({ "~/.config/rc": { content: "mine\n", mode: 0o600 } });
  await laptop.ok("track ~/.config/rc");

  const added = '  f_config_rc:\n    src: config/rc\n    dst: ~/.config/rc\n    chmod: "600"\n';
  expect(repo.read("config.yaml")).toBe(
    CONFIG.replace("profiles:", `${added}$&`).replace("    - d_app\n", "$&    - f_config_rc\n"),
  );
  expect(repo.read("dotfiles/config/rc")).toBe("mine\n");
  expect(await laptop.states()).toEqual({});

  await laptop.ok("undo");
  expect(repo.read("config.yaml")).toBe(CONFIG);
});

test("track links, turns templating off for raw tags, and serves another profile", async () => {
  const { laptop, data } = await deployed({
    "~/.vim/vimrc": "set number\n",
    "~/.inputrc": "bell\n",
    "~/.notes": "{{@@ not a template @@}}\n",
    "~/.config/app/notes": "{{@@ nor this @@}}\n",
    "~/.motd": "welcome\n",
  });
  await laptop.ok("track --link-dir ~/.vim");
  await laptop.ok("track --method symlink ~/.inputrc");
  await laptop.ok("track ~/.notes ~/.config/app/notes");
  await laptop.ok("track --for server ~/.motd");

  expect(data().dotfiles).toMatchObject({
    d_vim: { src: "vim", link: "absolute" },
    f_inputrc: { link: "absolute" },
    f_notes: { src: "config/app/notes", template: false },
    f_notes_1: { src: "notes", template: false },
  });
  expect(data().profiles.server.dotfiles).toEqual(["f_rc", "f_motd"]);
  expect(laptop.link("~/.vim")).toBe(laptop.path("~/dots/dotfiles/vim"));
  expect(await laptop.states()).toEqual({});
});

test("a new host gets a profile, shares an equal file and overwrites no other", async () => {
  const pad = await machine({ "~/.rc": "rc\n", "~/.config/app/one": "mine\n" }, { name: "pad" });
  const repo = await pad.addRepo("dots", {
    "config.yaml": CONFIG,
    "dotfiles/rc": "rc\n",
    "dotfiles/config/app/one": "1\n",
  });
  await pad.ok("track ~/.rc ~/.config/app/one");

  expect(parse(repo.read("config.yaml")).profiles.pad).toEqual({ dotfiles: ["f_one", "f_rc"] });
  expect(repo.read("dotfiles/config/app/one")).toBe("1\n");
  expect(repo.read("dotfiles/pad/config/app/one")).toBe("mine\n");
  expect(await pad.states()).toEqual({});
});

test("untrack takes the key out of every profile, and other hosts keep their files", async () => {
  const { laptop, repo, data } = await deployed();
  const server = await machine({}, { name: "server" });
  await server.ok(`repo add ${repo.root}`);
  await server.ok("apply");
  await laptop.ok("untrack ~/.rc ~/.config/app/two");

  expect(data().dotfiles).toEqual({
    d_app: { src: "config/app", dst: "~/.config/app", cmpignore: ["two"], upignore: ["two"] },
  });
  expect(data().profiles.server.dotfiles).toEqual([]);
  expect(repo.exists("dotfiles/rc")).toBe(false);
  expect([await laptop.states(), await server.states()]).toEqual([{}, {}]);
  expect(server.read("~/.rc")).toBe("rc\n");

  await laptop.ok("track ~/.rc ~/.config/app/two");
  expect(data().dotfiles.d_app).toEqual({ src: "config/app", dst: "~/.config/app" });
  expect(repo.exists(".dot-untracked.yaml")).toBe(false);
});

test("untrack keeps a source that another dotfile uses", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": `
config: { dotpath: dotfiles }
dotfiles:
  d_here: { src: app, dst: ~/here }
  d_there: { src: app, dst: ~/there }
  d_links: { src: links, dst: ~/links }
profiles:
  laptop: { dotfiles: [d_here, d_links] }
  server: { dotfiles: [d_there] }
`,
    "dotfiles/app/rc": "rc\n",
    "dotfiles/app/stays": "stays\n",
    "dotfiles/links/alias": { link: "../real" },
    "dotfiles/links/other": "other\n",
    "dotfiles/real": "real\n",
  });
  await laptop.ok("apply");
  await laptop.ok("untrack --delete ~/here/rc ~/links/alias");

  expect(Object.keys(repo.folder("dotfiles").tree())).toEqual([
    "app",
    "app/rc",
    "app/stays",
    "links",
    "links/other",
    "real",
  ]);
  expect(await laptop.states()).toEqual({});
});

test("mv renames a dotfile with its source, and takes a file out of a directory", async () => {
  const { laptop, repo, data } = await deployed();
  await laptop.ok("mv ~/.rc ~/.config/shell/rc");
  await laptop.ok("mv ~/.config/app/one ~/.one");
  await laptop.ok("mv ~/.config/app ~/.app");

  expect(data().dotfiles).toEqual({
    f_rc: { src: "config/shell/rc", dst: "~/.config/shell/rc" },
    d_app: { src: "app", dst: "~/.app" },
    f_one: { src: "one", dst: "~/.one" },
  });
  expect(repo.read("config.yaml")).toContain("# The shell\n");
  expect(repo.read("dotfiles/app/two")).toBe("2\n");
  expect(await laptop.states()).toEqual({});
});

test.each([
  "untrack ~/.config/app/one ~/.config/app/two",
  "untrack ~/.config/app/one; mv ~/.config/app/two ~/.two",
])("a directory's dotfile goes with its last file: %s", async (lines) => {
  const { laptop, data } = await deployed();
  for (const line of lines.split("; ")) await laptop.ok(line);

  expect(data().dotfiles).not.toHaveProperty("d_app");
  expect(data().profiles.laptop.dotfiles).not.toContain("d_app");
  expect(laptop.read("~/.config/app/one")).toBe("1\n");
  expect(await laptop.states()).toEqual({});
});

test("a directory's dotfile stays when its only file is renamed within it", async () => {
  const { laptop, repo, data } = await deployed();
  await laptop.ok("untrack --delete ~/.config/app/one");
  await laptop.ok("mv ~/.config/app/two ~/.config/app/three");

  expect(data().dotfiles.d_app).toEqual({ src: "config/app", dst: "~/.config/app" });
  expect(repo.folder("dotfiles/config/app").tree()).toEqual({ three: "644 2\n" });
});

test("other hosts keep what was let go of in a directory whose dotfile then goes", async () => {
  const { laptop, repo } = await deployed();
  const twin = await machine({}, { name: "twin" });
  await twin.ok(`repo add ${repo.root} --profile laptop`);
  await twin.ok("apply");
  await laptop.ok("untrack ~/.config/app/one");
  await laptop.ok("untrack --delete ~/.config/app/two");

  expect(await twin.states()).toEqual({ "~/.config/app/two": "leftover" });
});

test("save edits a template's own lines, records a mode, and goes through trans_update", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", fixtures.transformations.repo, "--trust");
  await laptop.ok("apply");
  laptop.fill({ loud: "BYE\n", "split/ab": "due\n" });
  await laptop.ok("save");

  expect(repo.read("dotfiles/quiet")).toBe("bye\n");
  expect(repo.read("dotfiles/lines")).toBe("one\ndue\n");
  expect(await laptop.states()).toEqual({});

  repo.write("config.yaml", config(["f_rc: { src: rc, dst: ~/.rc, chmod: 600 }"]));
  repo.write("dotfiles/rc", "host {{@@ profile @@}}\nold\n");
  await laptop.ok("apply");
  laptop.write("~/.rc", "host laptop\nnew\n", 0o640);
  await laptop.ok("save");

  expect(repo.read("dotfiles/rc")).toBe("host {{@@ profile @@}}\nnew\n");
  expect(parse(repo.read("config.yaml")).dotfiles.f_rc.chmod).toBe("640");
});

test("a TOML config is edited with its comments kept", async () => {
  const laptop = await machine({ "~/.vimrc": "set number\n" });
  const repo = await laptop.addRepo("dots", fixtures.TOML.repo);
  await laptop.ok("apply");
  await laptop.ok("track ~/.vimrc");
  await laptop.ok("untrack ~/.rc");

  const text = repo.read("config.toml");
  expect(text).toContain('# always\ndotfiles = [ "f_vimrc" ]');
  expect(text).toMatch(
    /^# My machines\n.*\[dotfiles.f_vimrc\]\nsrc = "vimrc"\ndst = "~\/.vimrc"\n$/s,
  );
  expect(text).not.toContain("f_rc");
  expect(await laptop.states()).toEqual({});
});

test("a link through a relative symlink in the repo is never left dangling", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", {
    "config.yaml": config(["f_rc: { src: current, dst: ~/.rc, link: absolute }"]),
    "dotfiles/current": { link: "dark" },
    "dotfiles/dark": "dark\n",
  });
  await laptop.ok("apply");

  expect((await laptop.dot("mv ~/.rc ~/.theme")).stderr).toContain("leads through the relative");
  expect(laptop.read("~/.rc")).toBe("dark\n");

  await laptop.ok("untrack ~/.rc");
  expect([laptop.link("~/.rc"), laptop.read("~/.rc")]).toEqual([null, "dark\n"]);
  expect(repo.folder("dotfiles").tree()).toEqual({ dark: "644 dark\n" });
});

test("what dotdrop cannot hold is refused, and the repo stays as it was", async () => {
  const { laptop, repo } = await deployed({ "~/.netrc": "x\n", "~/.alias": { link: ".netrc" } });

  for (const line of ["--encrypt ~/.netrc", "--method hardlink ~/.netrc", "~/.alias"]) {
    expect(await laptop.dot(`track ${line}`)).toMatchObject({
      exit: 2,
      stderr: expect.stringContaining("cannot hold"),
    });
  }
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("a host that the config has no profile for is told so at once, and by list", async () => {
  const laptop = await machine({
    "~/dots/config.yaml": "config: {}\ndotfiles: {}\nprofiles: { office: { dotfiles: [] } }\n",
  });
  for (const line of ["repo add ~/dots", "list", "list --unused"])
    expect((await laptop.ok(line)).stderr).toContain('no profile "laptop"');
});
