import { expect, test } from "vitest";
import { bareRemote } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const flake = (output) => `{ outputs = inputs: { ${output}.laptop = { }; }; }\n`;

async function withRepo(files, place = "~/dotfiles") {
  const host = await machine();
  return { host, repo: host.folder(place).fill(files) };
}

test.each([
  ["dotter", { ".dotter/global.toml": "", ".zshrc": "" }],
  ["dotter", { ".dotter/global.toml": "", "a/.a": "", "b/.b": "", "c/.c": "" }],
  ["toml-bombadil", { "bombadil.toml": "" }],
  ["rotz", { "git/dot.yaml": "links:\n  .gitconfig: ~/.gitconfig\n", "git/.gitconfig": "" }],
  ["comtrya", { "Comtrya.yaml": "" }],
  ["fresh", { freshrc: "fresh shell/aliases.sh\n" }],
  ["homeshick", { ".homesick_subdir": ".config\n", "home/.vimrc": "" }],
  ["homeshick", { "home/.vimrc": "", "a/x": "", "b/x": "", "c/x": "" }],
  ["homeshick", { "home/.vimrc": "", "README.md": "Run `homeshick link`.\n" }],
  ["home-manager", { "home.nix": "", ".config/foot/foot.ini": "" }],
  ["home-manager", { "flake.nix": flake("homeConfigurations"), ".envrc": "" }],
  ["nix-darwin", { "flake.nix": flake("darwinConfigurations") }],
  ["NixOS", { "flake.nix": flake("nixosConfigurations") }],
  ["Guix Home", { "laptop.scm": "(home-environment (packages '()))\n" }],
  ["Ansible", { "roles/vim/tasks/main.yml": "", ".ansible-lint": "" }],
  ["tuckr", { "Configs/zsh/.zshrc": "" }],
  ["mackup", { "Mackup/.zshrc": "", "a/x": "", "b/x": "", "c/x": "" }],
  ["holman/dotfiles", { "vim/vimrc.symlink": "" }],
])("a repo of %s is named, and not added: %j", async (tool, files) => {
  const { host } = await withRepo(files);

  expect((await host.json("repo discover")).repos).toMatchObject([{ foreignTool: tool }]);
  expect((await host.json("repo add ~/dotfiles")).error).toMatchObject({
    code: "foreign-repo",
    message: expect.stringContaining(tool),
    hint: expect.stringContaining("--layout mirror"),
  });
  expect((await host.json("repo list")).repos).toEqual([]);
});

test.each([
  ["mirror", { ".config/home-manager/home.nix": "", ".config/bombadil.toml": "" }],
  ["mirror", { ".freshrc": "fresh a\n", ".mackup.cfg": "", ".config/dot.yaml": "links:\n" }],
  ["mirror", { "dot.yaml": "", "home.nix": "", ".dotter/global.toml": "" }],
  ["mirror", { ".zshrc": "", "flake.nix": flake("homeConfigurations"), "ansible.cfg": "" }],
  ["mirror", { "bin/tool": "", "flake.nix": flake("devShells"), "flake.lock": "" }],
  ["stow", { "vim/.vimrc": "", "home.nix": "", "flake.nix": flake("homeConfigurations") }],
  ["stow", { ".stowrc": "", "vim/.vimrc": "", "bombadil.toml": "" }],
  ["stow", { "home/.vimrc": "", "README.md": "" }],
  ["rcm", { rcrc: "", freshrc: "fresh a\n" }],
])("no alarm for a %s repo: %j", async (layout, files) => {
  const { host } = await withRepo(files);

  expect((await host.json("repo discover")).repos).toMatchObject([{ layout, foreignTool: null }]);
  expect((await host.json("repo add ~/dotfiles")).repo.layout).toBe(layout);
});

test("discover names a linked castle, and suggests no command that adds it", async () => {
  const { host } = await withRepo({ "home/.vimrc": "" }, "~/.homesick/repos/mine");
  host.symlink("~/.vimrc", ".homesick/repos/mine/home/.vimrc");
  const { stdout } = await host.ok("repo discover");

  expect(stdout).toContain("~/.homesick/repos/mine belongs to homeshick");
  expect(stdout).not.toContain("dot repo add");
});

test.each(["--layout mirror", "--target ~/.config/home-manager"])("%s adds it", async (flag) => {
  const { host } = await withRepo({ "home.nix": "" });

  expect((await host.json(`repo add ~/dotfiles ${flag}`)).repo.layout).toBe("mirror");
});

test("a repo that is added already stays as it is", async () => {
  const host = await machine();
  const repo = await host.addRepo("dotfiles", { ".vimrc": "" });
  repo.write("home.nix", "");

  expect((await host.json("repo add ~/dotfiles --trust")).repo.layout).toBe("mirror");
  expect((await host.json("repo discover")).repos).toMatchObject([{ foreignTool: null }]);
});

test("init leaves no clone behind, and takes --layout mirror", async () => {
  const remote = bareRemote();
  const { repo } = await withRepo({ "home.nix": "{ }\n" });
  repo.git("init", "--quiet", "--initial-branch=main");
  repo.commit();
  repo.git("push", "--quiet", remote.root, "main");
  const host = await machine();

  expect((await host.json(`init ${remote.root} --apply`)).error.code).toBe("foreign-repo");
  expect([host.repo.exists(""), host.exists("~/home.nix")]).toEqual([false, false]);
  expect((await host.json("repo list")).repos).toEqual([]);
  await host.ok(`init ${remote.root} --apply --layout mirror`);
  expect(host.read("~/home.nix")).toBe("{ }\n");
});
