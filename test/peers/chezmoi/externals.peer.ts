import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { serve, sha256, tarGz } from "../../support/downloads.js";
import { deployed, SOURCE, withRepo, withSource } from "../../support/repos/chezmoi.js";
import {
  EXTERNALS,
  listing,
  plugin,
  serveExternals,
} from "../../support/repos/chezmoi-externals.js";

function chezmoi(host, ...args) {
  const options = { cwd: host.home, env: host.env, encoding: "utf8" };
  const { status, stderr } = spawnSync("chezmoi", ["--no-tty", ...args], options);
  return status === 0 ? "ok" : stderr;
}

test.each(Object.entries(EXTERNALS))(
  "%s: chezmoi's home is the expected one, and dot takes it over without the network",
  async (_, { files, home, result }) => {
    const server = await serveExternals();
    const { host } = await withSource(files(server.url), home);
    expect(chezmoi(host, "apply", "--force")).toBe("ok");
    expect(deployed(host)).toEqual(result);
    const asked = server.requests();

    await host.ok(`repo add ${SOURCE} --trust`);
    expect(await host.states()).toEqual({});
    await host.ok("apply");
    expect(server.requests()).toEqual(asked);
    expect(deployed(host)).toEqual(result);
  },
);

test.each(Object.entries(EXTERNALS))("%s: chezmoi verifies dot's home", async (_, { files }) => {
  const { host } = await withRepo(files((await serveExternals()).url));
  await host.ok("apply");
  expect(chezmoi(host, "verify")).toBe("ok");
});

const version = (text) => tarGz({ "top/a": text, "top/b": text, "top/l": { symlink: text } });

async function withMovingArchive(more = {}) {
  const server = await serve({ "/z.tgz": version("one") });
  const z = { type: "archive", url: server.url("/z.tgz"), stripComponents: 1, ...more };
  const { host, repo } = await withSource({ ".chezmoiexternal.json": listing({ z }) });
  expect(chezmoi(host, "apply")).toBe("ok");
  await host.ok(`repo add ${SOURCE} --trust`);
  server.set("/z.tgz", version("two"));
  return { server, host, repo };
}

test("the first pin is what chezmoi has, although the URL has moved on", async () => {
  const { host, repo } = await withMovingArchive();
  await host.ok("apply");
  expect(repo.read(".dot-lock")).toContain(sha256(version("one")));
  expect(host.read("~/z/a")).toBe("one");
  expect(chezmoi(host, "verify")).toBe("ok");
});

test("without its cache, chezmoi's files are updated, and only an edit is a conflict", async () => {
  const { host } = await withMovingArchive();
  host.remove("~/.cache");
  host.write("~/z/b", "edited");

  expect(await host.dot("apply")).toMatchObject({ exit: 1 });
  expect([host.read("~/z/a"), host.read("~/z/b"), host.link("~/z/l")]).toEqual([
    "two",
    "edited",
    "two",
  ]);
  expect(await host.states()).toEqual({ "~/z/b": "conflict" });
  await host.ok("undo");
  expect(host.read("~/z/a")).toBe("one");
});

test("a file that is tracked in an exact external gets names that chezmoi accepts", async () => {
  const { host, repo } = await withMovingArchive({ exact: true });
  host.fill({ "z/own": "own\n", "z/sub/saved": "saved\n" });
  await host.ok("track ~/z/own ~/z/sub/saved");
  expect(repo.read("exact_z/sub/saved")).toBe("saved\n");
  expect(chezmoi(host, "verify")).toBe("ok");
});

test("each tool accepts the other's clones", async () => {
  const [outer, inner] = [plugin(), plugin()];
  const files = {
    ".chezmoiexternal.yaml": listing({
      "a/z": { type: "git-repo", url: `file://${outer.root}`, clone: { args: ["--depth", 1] } },
      "a/z/custom/p": { type: "git-repo", url: inner.root },
    }),
  };
  const [theirs, ours] = [await withSource(files), await withRepo(files)];
  expect(chezmoi(theirs.host, "apply")).toBe("ok");
  await theirs.host.ok(`repo add ${SOURCE} --trust`);
  await theirs.host.ok("drift");

  await ours.host.ok("apply");
  expect(chezmoi(ours.host, "apply")).toBe("ok");
  expect(chezmoi(ours.host, "verify")).toBe("ok");
  const withoutGit = ({ host }) => host.folder("~/a").tree();
  expect(withoutGit(ours)).toEqual(withoutGit(theirs));
});
