import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { CONFIG, SOURCE, withSource } from "../../../support/repos/chezmoi.js";

const FILES = { dot_a: "1\n", private_dot_b: "2\n" };

function remote(host, files, name = "remote") {
  const made = host.outside.folder(name).fill(files);
  made.git("init", "--quiet", "--initial-branch=main");
  made.commit();
  return made;
}

const places = async (host) => (await host.json("repo list")).repos.map(({ path }) => path);

test("repo discover finds the usual directory, and the one that the config names", async () => {
  const { host } = await withSource(FILES, {
    [CONFIG]: 'sourceDir = "~/mine"\n',
    "mine/dot_c": "",
  });
  const { stdout } = await host.ok("repo discover");
  expect(stdout).toMatch(/~\/\.local\/share\/chezmoi\s+chezmoi/);
  expect(stdout).toMatch(/~\/mine\s+chezmoi/);
});

test("repo add names the next steps", async () => {
  const { host } = await withSource({
    ".chezmoi.toml.tmpl": '[data]\nemail = {{ promptString "Email" | quote }}\n',
    "dot_a.tmpl": '{{ output "hostname" }}',
  });
  const { stdout } = await host.ok(`repo add ${SOURCE}`);
  expect(stdout).toContain("`dot repo trust chezmoi --dry-run` lists them");
  expect(stdout).toContain("questions for this host, which `dot apply` asks");
});

test("init puts a chezmoi repo where chezmoi looks, with its submodules and modes", async () => {
  const host = await machine({ ".gitconfig": "[protocol.file]\nallow = always\n" });
  const origin = remote(host, FILES);
  origin.git("submodule", "--quiet", "add", remote(host, { f: "3\n" }, "sub").root, "dot_sub");
  origin.commit();
  await host.ok(["init", origin.root, "--apply"]);
  await host.ok(["init", origin.root, "--apply"]);

  const repo = host.folder(SOURCE);
  expect(await places(host)).toEqual([SOURCE]);
  expect(host.exists(".local/share/dot/repo")).toBe(false);
  expect([host.read(".a"), host.read(".sub/f")]).toEqual(["1\n", "3\n"]);
  expect([repo.mode("dot_a"), repo.mode("private_dot_b")]).toEqual([0o644, 0o600]);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(repo.folder("dot_sub").git("rev-parse", "--show-toplevel")).toBe(repo.path("dot_sub"));
});

test("init uses a clone that is there, and leaves any other directory alone", async () => {
  const host = await machine();
  const origin = remote(host, FILES);
  host.git("clone", "--quiet", origin.root, host.path(SOURCE));
  await host.ok(["init", origin.root]);
  expect(await places(host)).toEqual([SOURCE]);

  const { host: other, repo } = await withSource({ dot_z: "" });
  await other.ok(["init", origin.root]);
  expect(await places(other)).toEqual(["~/.local/share/dot/repo"]);
  expect(Object.keys(repo.tree())).toEqual(["dot_z"]);
});

test("init of another layout's repo stays in dot's place", async () => {
  const host = await machine();
  await host.ok(["init", remote(host, { ".vimrc": "" }).root]);
  expect(await places(host)).toEqual(["~/.local/share/dot/repo"]);
});

test("a mirror stays one, with the words that it had, until the user takes doctor's advice", async () => {
  const { host } = await withSource(FILES);
  await host.ok(`repo add ${SOURCE} --layout mirror`);
  await host.ok(`repo add ${SOURCE} --trust`);
  await host.ok("apply");
  expect(host.read("dot_a")).toBe("1\n");
  expect((await host.ok("managed")).stdout).toBe((await host.ok("list")).stdout);
  expect(await host.dot("chezmoi add dot_a")).toMatchObject({ exit: 2 });
  expect((await host.json("repo list")).repos).toMatchObject([{ layout: "mirror" }]);

  const advice = `repo add ${SOURCE} --layout chezmoi`;
  expect((await host.ok("doctor")).stderr).toContain(advice);
  for (const line of [advice, "clean", "apply"]) await host.ok(line);
  expect([host.exists("dot_a"), host.read(".a")]).toEqual([false, "1\n"]);
  expect((await host.ok("doctor")).stderr).toBe("");
});
