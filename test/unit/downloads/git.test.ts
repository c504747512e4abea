import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { certificateFile, redirect, serve } from "../../support/downloads.js";
import { host, modeOf } from "./host.js";

const git = (url, ref) => ({ type: "git", url, ref });

/** A repo whose file `a` is "one" at the tags and on `old`, and "two" on `main`. */
function upstream(...flags) {
  const repo = host().home.folder("repo").fill({ a: "one" });
  const head = () => repo.git("rev-parse", "HEAD").trim();
  repo.git("init", "--quiet", "--initial-branch=main", ...flags);
  repo.commit();
  const first = head();
  repo.git("branch", "old");
  repo.git("tag", "light");
  repo.git("tag", "--annotate", "--message=v1", "v1");
  repo.write("a", "two");
  repo.commit();
  return { repo, url: `file://${repo.path()}`, first, second: head() };
}

function withConfig(config, env = {}) {
  const laptop = host(env);
  laptop.home.write(".gitconfig", config);
  return laptop;
}

test("a ref is a branch, a tag or a commit, and none is the default branch", async () => {
  const { repo, url, first, second } = upstream();

  for (const ref of ["old", "light", "v1", first]) {
    expect(await host().fetch(git(url, ref))).toMatchObject({ pin: first, tree: { a: "one" } });
  }
  expect(await host().fetch(git(repo.path()))).toMatchObject({ pin: second, tree: { a: "two" } });
});

test.each([2, 0])(
  "a pin holds after the branch has moved on, with protocol %i",
  async (version) => {
    const { repo, url, second } = upstream();
    repo.write("a", "three");
    repo.commit();
    const laptop = withConfig(`[protocol]\nversion = ${version}`);

    expect((await laptop.fetch(git(url, "main"), { pin: second })).tree).toEqual({ a: "two" });
    expect(laptop.names()).toEqual([`git-${second}`]);
  },
);

test("a repo may use SHA-256", async () => {
  const { url, first, second } = upstream("--object-format=sha256");

  expect((await host().fetch(git(url))).pin).toBe(second);
  expect((await host().fetch(git(url), { pin: first })).tree).toEqual({ a: "one" });
});

test("a missing commit, ref or repo is an error", async () => {
  const [laptop, { url }] = [host(), upstream()];

  expect((await laptop.failure(git(url), { pin: "1".repeat(40) })).code).toBe("pin-mismatch");
  expect((await laptop.failure(git(url, "v9"))).message).toContain('no branch, tag or commit "v9"');
  expect((await laptop.failure(git(`${url}-gone`))).message).toContain(
    "not appear to be a git repo",
  );
  expect(laptop.names()).toEqual([]);
});

test("files are as their blobs are, the user's config applies, and no hook runs", async () => {
  const { repo, url, first } = upstream();
  const large = "line\n".repeat(100_000);
  repo.write(".gitattributes", "a export-ignore\nlarge text eol=crlf\n");
  repo.write("large", large);
  repo.write("bin/run", "", 0o755);
  repo.symlink("link", "a");
  repo.git("add", "--all");
  repo.git("update-index", "--add", "--cacheinfo", `160000,${first},sub`);
  repo.git("commit", "--message=More");
  const laptop = withConfig(
    `[core]\nautocrlf = true\nhooksPath = ~/hooks\n[safe]\nbareRepository = explicit\n[url "${url}"]\ninsteadOf = short:repo`,
  );
  laptop.home.write("hooks/reference-transaction", '#!/bin/sh\ntouch "$HOME/ran"', 0o755);
  const sizes = [];
  const onProgress = (bytes) => sizes.push(bytes);
  const { tree, root, notes } = await laptop.fetch(git("short:repo"), { onProgress });

  expect(Object.keys(tree)).toEqual([".gitattributes", "a", "bin/run", "large", "link"]);
  expect(tree).toMatchObject({ a: "two", large, link: "-> a" });
  expect(modeOf(root, "bin/run")).toBe(0o755);
  expect(notes).toEqual(['skipped "sub": submodules are not fetched']);
  expect(sizes.at(-1)).toBeGreaterThan(0);
  expect(laptop.home.exists("ran")).toBe(false);
});

test("a tree has the name rules and limits of an archive", async () => {
  const { repo, url } = upstream();
  const mktree = (lines) =>
    execFileSync("git", ["mktree"], { cwd: repo.path(), input: lines.join("\n") })
      .toString()
      .trim();
  const branch = (name, tree) =>
    repo.git("branch", name, repo.git("commit-tree", "-m", name, tree).trim());
  let tree = repo.git("rev-parse", "HEAD^{tree}").trim();
  branch("outside", mktree([`040000 tree ${tree}\t..`]));
  for (let depth = 0; depth < 9; depth++) {
    tree = mktree([..."0123456789"].map((name) => `040000 tree ${tree}\t${name}`));
  }
  branch("billion", tree);

  expect((await host().failure(git(url, "outside"))).message).toContain("leads out of");
  expect((await host().failure(git(url, "billion"))).code).toBe("too-many");
});

test.each([
  ["--upload-pack=true", undefined, "this kind of URL"],
  ["ext::true", undefined, "this kind of URL"],
  ["/nothing", "--all", "not a valid ref"],
  ["/nothing", "a:b", "not a valid ref"],
])("the URL %s with the ref %s is refused", async (url, ref, cause) => {
  expect((await host().failure(git(url, ref))).message).toContain(cause);
});

test("plain http needs a pin or a full commit, also behind insteadOf", async () => {
  const { repo, first } = upstream();
  const url = "http://files.invalid/repo";
  repo.git("update-server-info");
  const proxy = await serve();
  for (const name of fs.readdirSync(repo.path(".git"), { recursive: true })) {
    if (repo.lstat(`.git/${name}`).isFile())
      proxy.set(`${url}/${name}`, repo.bytes(`.git/${name}`));
  }
  const laptop = () =>
    withConfig(`[url "${url}"]\ninsteadOf = short:repo`, { http_proxy: proxy.url() });

  for (const plain of [url, "short:repo", "git://files.invalid/repo"]) {
    expect((await laptop().failure(git(plain, "main"))).code).toBe("unpinned");
  }
  expect(proxy.requests()).toEqual([]);
  expect((await laptop().fetch(git(url), { pin: first })).tree).toEqual({ a: "one" });
  expect((await laptop().fetch(git(url, first))).pin).toBe(first);
});

test("a redirect from https to plain http needs a pin", async () => {
  const proxy = await serve();
  const moved = redirect("http://files.invalid/repo/info/refs?service=git-upload-pack");
  const server = await serve({ "/repo/info/refs": moved }, { tls: true });
  const laptop = host({ http_proxy: proxy.url(), GIT_SSL_CAINFO: certificateFile });

  expect((await laptop.failure(git(server.url("/repo")))).code).toBe("unpinned");
  expect(proxy.requests()).toEqual([]);
});

test("a server that wants a password gets no prompt, and a silent one times out", async () => {
  const server = await serve({
    "/private/info/refs": { status: 401, headers: { "www-authenticate": "Basic" } },
    "/silent/info/refs": { fault: "silent" },
  });
  const laptop = withConfig("[core]\naskPass = echo");
  const hasty = host({ DOT_DOWNLOAD_TIMEOUT: "0.5" });

  expect((await laptop.failure(git(server.url("/private")))).message).toContain("prompts disabled");
  expect((await hasty.failure(git(server.url("/silent")))).message).toContain("timed out");
  const gone = await laptop.failure(
    git(server.url("/gone?key=secret").replace("//", "//me:secret@")),
  );
  expect(gone.message).not.toContain("secret");
});
