import { expect, test } from "vitest";
import { bareMachine } from "../../support/fake-managers.js";

const formula = (full_name, version, installed_on_request, more = {}) => ({
  full_name,
  installed: [{ version, installed_on_request }],
  ...more,
});

/** Each manager's output, in the shape that the program or its source gives. */
const ANSWERS = {
  "apt-mark": { showmanual: "libc6:i386\nvim\n" },
  "dpkg-query": {
    "*": "installed libc6 amd64 2.36\ninstalled libc6 i386 2.36\nconfig-files nano amd64 7.2\ninstalled vim amd64 2:9.0\n",
  },
  "apt-get": {},
  dnf: { "*repoquery*": "git 2.45-1.fc40 User\nzlib 1.3-1 Weak Dependency\n\ntmux 3.4-1 user\n\n" },
  pacman: { "*--explicit": "base 3-2\n", "*--deps": "glibc 2.40-1\n" },
  brew: {
    "info*": JSON.stringify({
      formulae: [
        formula("own/tools/gadget", "1.0", true),
        formula("pcre2", "10.44", false),
        formula("python@3.13", "3.13.1", true, { aliases: ["python"] }),
      ],
      casks: [{ full_token: "iina", installed: "1.3.5" }],
    }),
    "tap-info*": JSON.stringify([
      { name: "own/tools", remote: "https://me:token@example.org/tools.git", custom_remote: true },
    ]),
  },
  port: {
    "*unrequested": "  zlib @1.3_0 (active)\n",
    "*requested": "  curl @8.0_0+ssl\n  curl @8.1_0+ssl (active)\n",
  },
  flatpak: { "list*": "org.gimp.GIMP\tflathub\t2.10\n" },
  npm: { "ls*": '{"name": "lib", "dependencies": {"@scope/tool": {"version": "1.2.3"}}}' },
  pip: { "list*": "Flask_Login==0.6\n" },
  pip3: { "list*": "six==1.16.0\n" },
  pipx: {
    "list*":
      '{"venvs": {"black": {"metadata": {"main_package": {"package": "black", "package_version": "24.1"}}}}}',
  },
  cargo: { "*--list": "ripgrep v14.1.0:\n    rg\nown v0.1.0 (/src/own):\n    own\n" },
  gem: { "list*": "json (default: 2.6.1)\nrake (13.1.0, default: 13.0.6)\n" },
  code: { "--list*": "Extensions installed on SSH: box:\nGolang.Go@0.42.1\n" },
};

async function wellStocked() {
  const laptop = await bareMachine({
    "~/.config/sublime-text/Installed Packages/A File Icon.sublime-package": "",
    "~/.config/sublime-text/Packages/User/Preferences.sublime-settings": "{}",
    "~/Applications/Some App.app/Contents/Info.plist": "",
  });
  for (const [program, answers] of Object.entries(ANSWERS)) laptop.answers(program, answers);
  return laptop;
}

test("every manager gives what was installed on purpose, with its version", async () => {
  const laptop = await wellStocked();

  const { packages, failed } = await laptop.json("packages");
  const rows = packages.map(({ manager, name, version }) => `${manager} ${name} ${version}`);

  expect(failed).toEqual([]);
  expect(rows).toContain("applications Some App.app null");
  expect(rows.filter((row) => !row.startsWith("applications"))).toEqual([
    "apt libc6:i386 2.36",
    "apt vim 2:9.0",
    "dnf git 2.45-1.fc40",
    "dnf tmux 3.4-1",
    "pacman base 3-2",
    "brew-tap own/tools null",
    "brew own/tools/gadget 1.0",
    "brew python@3.13 3.13.1",
    "brew-cask iina 1.3.5",
    "macports curl 8.1_0+ssl",
    "flatpak org.gimp.GIMP 2.10",
    "npm @scope/tool 1.2.3",
    "pip Flask_Login 0.6",
    "pip3 six 1.16.0",
    "pipx black 24.1",
    "cargo own 0.1.0",
    "cargo ripgrep 14.1.0",
    "gem rake 13.1.0",
    "vscode Golang.Go 0.42.1",
    "sublime A File Icon null",
  ]);
});

test("what is saved shows no drift, and a tap's URL is saved without its token", async () => {
  const laptop = await wellStocked();

  await laptop.ok("packages save");

  expect(laptop.list("brew-tap")).toBe("own/tools https://example.org/tools.git\n");
  expect(laptop.list("flatpak")).toBe("org.gimp.GIMP flathub\n");
  expect(await laptop.dot("packages drift")).toMatchObject({ exit: 0, stderr: "" });
});

test("a dependency, an alias or another spelling satisfies a list", async () => {
  const laptop = await wellStocked();
  await laptop.addRepo("dotfiles", {
    "_packages/laptop/apt.txt": "libc6\nlibc6:i386\nnano\nvim\n",
    "_packages/laptop/brew.txt": "gadget\npcre2\npython\n",
    "_packages/laptop/brew-tap.txt": "homebrew/core\nown/homebrew-tools\n",
    "_packages/laptop/pip.txt": "flask-login\n",
    "_packages/laptop/vscode.txt": "golang.go\n",
  });

  expect(await laptop.packageStates()).toEqual(["missing apt nano"]);
});

test("each manager installs with its own command, the system's first", async () => {
  const laptop = await wellStocked();
  const lists = {
    vscode: "a.b",
    gem: "a",
    cargo: "a",
    pipx: "a",
    pip3: "a",
    pip: "a",
    npm: "a",
    flatpak: "org.a.B flathub",
    macports: "a",
    "brew-cask": "a",
    brew: "a",
    "brew-tap": "a/b https://example.org/b.git",
    pacman: "a",
    dnf: "a",
    apt: "a",
    sublime: "Git Gutter",
  };
  const files = Object.entries(lists).map(([name, text]) => [`_packages/laptop/${name}.txt`, text]);
  await laptop.addRepo("dotfiles", Object.fromEntries(files), "--trust");

  const { stdout } = await laptop.ok("packages install --yes");

  expect(laptop.installs()).toEqual([
    "apt-get install --yes --no-remove -o APT::Cmd::Pattern-Only=true a",
    "dnf install --assumeyes a",
    "pacman --sync --needed --noconfirm a",
    "brew tap a/b https://example.org/b.git",
    "brew install --formula a",
    "brew install --cask a",
    "port -N install a",
    "flatpak install --app --noninteractive --assumeyes flathub org.a.B",
    "npm install --global a",
    "pip install a",
    "pip3 install a",
    "pipx install a",
    "cargo install a",
    "gem install a",
    "code --install-extension a.b",
  ]);
  expect(stdout).toContain("Install by hand: Git Gutter.");
});

test("a formula that brew has and does not describe stays listed, and pip's dependencies are not added", async () => {
  const laptop = await bareMachine();
  const formula = (name) => ({ full_name: name, installed: [{ version: "1" }] });
  const brewHas = (described, all) =>
    laptop.answers("brew", {
      "info*": JSON.stringify({ formulae: described.map(formula), casks: [] }),
      "tap-info*": "[]",
      "'list --formula'": all,
    });
  laptop.answers("pip", { "*--not-required": "flask==3\n", "list*": "flask==3\njinja2==3\n" });
  brewHas(["jq", "own/tap/tool"], "jq\ntool\n");
  await laptop.ok("packages save");
  brewHas(["jq"], "jq\ntool\n");
  await laptop.ok("packages save");
  expect([laptop.list("brew"), laptop.list("pip")]).toEqual(["jq\nown/tap/tool\n", "flask\n"]);
  expect(await laptop.packageStates()).toEqual([]);
});

test("a flatpak from a remote that the user has is installed for the user", async () => {
  const laptop = await bareMachine();
  laptop.answers("flatpak", { "'remotes --user'*": "flathub\n" });
  await laptop.addRepo("dots", { "_packages/laptop/flatpak.txt": "org.a.B flathub\n" }, "--trust");
  await laptop.ok("packages install --yes");
  expect(laptop.installs()).toEqual([
    "flatpak install --app --noninteractive --assumeyes --user flathub org.a.B",
  ]);
});
