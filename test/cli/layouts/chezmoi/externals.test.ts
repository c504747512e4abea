import { Encrypter, generateX25519Identity, identityToRecipient } from "age-encryption";
import { describe, expect, test } from "vitest";
import { serve, sha256, tarGz } from "../../../support/downloads.js";
import { bareRemote, joined, script, tipOf } from "../../../support/hosts.js";
import { machine } from "../../../support/machine.js";
import {
  CONFIG,
  deployed,
  SOURCE,
  withApplied,
  withRepo,
  withSource,
} from "../../../support/repos/chezmoi.js";
import {
  EXTERNALS,
  listing,
  plugin,
  serveExternals,
} from "../../../support/repos/chezmoi-externals.js";

const LIST = ".chezmoiexternal.json";
const version = (text) => tarGz({ "top/a": text, "top/b": "same" });
const archiveAt = (url, more) => ({ type: "archive", url, stripComponents: 1, ...more });
const cacheOf = (url) => `.cache/chezmoi/external/${sha256(url)}`;
const said = ({ stdout, stderr }) => stdout + stderr;

test.each(Object.entries(EXTERNALS))(
  "%s: apply and clean give chezmoi's home",
  async (_, { files, home, result }) => {
    const server = await serveExternals();
    const { host } = await withRepo(files(server.url), home);
    expect(Object.values(await host.states())).not.toContain("error");
    await host.ok("apply --dry-run");
    expect(server.requests()).toEqual([]);

    await host.ok("apply");
    await host.ok("clean --orphans");
    expect(deployed(host)).toEqual(result);
    expect(await host.dot("drift")).toMatchObject({ exit: 0, stderr: "" });
    await host.ok("gc");
    expect(await host.states()).toEqual({});
  },
);

test("nothing is downloaded, read from a cache, filtered or cloned before trust", async () => {
  const server = await serveExternals();
  const [url, { root }] = [server.url("/file"), plugin()];
  const externals = {
    "d/f": { type: "file", url, filter: { command: "cat" } },
    z: archiveAt(server.url("/small.tgz")),
    g: { type: "git-repo", url: root },
  };
  const { host } = await withSource({ [LIST]: listing(externals) }, { [cacheOf(url)]: "x" });
  await host.ok(`repo add ${SOURCE}`);
  await host.dot("apply");
  expect([deployed(host), server.requests()]).toEqual([{}, []]);

  const { stdout } = await host.ok("repo trust --dry-run");
  for (const line of [url, "/small.tgz", "the filter of ~/d/f: cat", `git clone ${root} ~/g`])
    expect(stdout).toContain(line);
});

describe("a broken external", () => {
  test("fails alone, and names its key", async () => {
    const server = await serveExternals();
    server.set("/git.tgz", tarGz({ "top/.git/HEAD": "x" }));
    server.set(
      "/twice.tgz",
      tarGz([
        ["top/a", "1"],
        ["top/a", "2"],
      ]),
    );
    const file = (more) => ({ type: "file", url: server.url("/file"), ...more });
    const archive = (more) => archiveAt(server.url("/small.tgz"), more);
    const broken = {
      a: [{ url: "x" }, "`type` is missing"],
      b: [file({ url: "" }), "`url` is missing"],
      c: [file({ executable: "yes" }), "`executable` must be true or false"],
      d: [file({ checksum: { md5: "0".repeat(32) } }), "its md5 is"],
      e: [file({ checksum: { size: 1 } }), "its size is 5"],
      f: [file({ checksum: { sha256: "0".repeat(64) } }), "but the pin is"],
      g: [file({ decompress: "xz" }), "not compressed with xz"],
      h: [file({ filter: { command: "false" } }), "its `filter` failed"],
      i: [archive({ format: "rar" }), '`format` is "rar"'],
      j: [archive({ encrypted: true }), "`encrypted` works only"],
      k: [archive({ type: "archive-file", path: "none" }), "`path` is none"],
      l: [archive({ include: ["["] }), "`include` is wrong"],
      m: [archiveAt(server.url("/git.tgz")), "which dot does not unpack"],
      n: [archiveAt(server.url("/twice.tgz")), "has a twice"],
      o: [file({ url: "file:///no/such/file" }), "there is no file at"],
      p: [file({ url: server.url("/gone") }), "404"],
    };
    const externals = Object.entries(broken).map(([key, [external]]) => [key, external]);
    const { host } = await withRepo({
      [LIST]: listing({ ...Object.fromEntries(externals), good: file() }),
      dot_own: "own\n",
    });
    const { skipped } = await host.json("apply");

    expect(Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]))).toEqual(
      Object.fromEntries(
        Object.entries(broken).map(([key, [, text]]) => [
          `~/${key}`,
          expect.stringContaining(text),
        ]),
      ),
    );
    expect(deployed(host)).toEqual({ ".own": "644 own\n", good: "644 file\n" });
  });

  test("may not lead out of home, or give another's file", async () => {
    const server = await serveExternals();
    const file = { type: "file", url: server.url("/file") };
    const { host } = await withRepo({
      [LIST]: listing({ "../out": file, z: archiveAt(server.url("/small.tgz")), "z/a": file }),
    });
    await host.dot("apply");
    expect(await host.states()).toEqual({ "~": "error", "~/z/a": "error" });
    expect([host.outside.exists("out"), host.read("~/z/doc/c")]).toEqual([false, "c\n"]);
  });

  test("list leaves its files unknown, and stops no other file or track", async () => {
    const server = await serveExternals();
    const z = archiveAt(server.url("/small.tgz"));
    const { host, repo } = await withApplied({ [LIST]: listing({ z }) });
    repo.fill({ [LIST]: "{{ .nope }}", dot_own: "own\n" });
    host.write("~/.new", "new\n");

    expect(await host.dot("apply")).toMatchObject({ exit: 1 });
    expect(host.read("~/.own")).toBe("own\n");
    await host.ok("track ~/.new");
    expect(repo.read("dot_new")).toBe("new\n");
    for (const path of ["~/z/a", "~/z"])
      expect(await host.dot(`track ${path}`)).toMatchObject({ exit: 2 });
    await host.dot("clean");
    expect([host.read("~/z/a"), repo.exists("z")]).toEqual(["a\n", false]);
    expect(await host.dot("upgrade")).toMatchObject({ exit: 1 });
  });
});

describe("pins", () => {
  test("reach other hosts by sync, and a URL that has moved on asks for upgrade", async () => {
    const [server, remote] = [await serve({ "/z.tgz": version("one") }), bareRemote()];
    const z = archiveAt(server.url("/z.tgz"));
    const { host } = await withRepo({ [LIST]: listing({ z }) });
    await host.ok(`repo remote ${remote.root}`);
    await host.ok("sync");
    expect(tipOf(remote, ".dot-lock")).toContain(sha256(version("one")));
    expect((await joined(remote)).read("~/z/a")).toBe("one");

    server.set("/z.tgz", version("two"));
    const late = await machine({}, { name: "late" });
    expect(said(await late.dot(`init ${remote.root} --apply --trust`))).toContain(
      "dot upgrade ~/z",
    );
    await late.ok("upgrade ~/z");
    await late.ok("sync");
    await host.ok("sync");
    expect([late.read("~/z/a"), host.read("~/z/a")]).toEqual(["two", "two"]);
  });

  test("start from chezmoi's cache, which a dry run leaves where it is", async () => {
    const server = await serve({ "/z.tgz": version("two") });
    const url = server.url("/z.tgz");
    const home = { [cacheOf(url)]: version("one"), "z/a": "one", "z/b": "same" };
    const { host, repo } = await withSource({ [LIST]: listing({ z: archiveAt(url) }) }, home);
    await host.ok(`repo add ${SOURCE}`);
    await host.ok("repo trust");
    await host.ok("apply --dry-run");
    expect(host.exists("~/.local/state/dot/downloads")).toBe(false);

    expect(await host.states()).toEqual({});
    expect(repo.exists(".dot-lock")).toBe(false);
    await host.ok("apply");
    expect(repo.read(".dot-lock")).toContain(`${sha256(version("one"))}  ${url}\n`);
    expect(server.requests()).toEqual([]);

    await host.ok("upgrade");
    expect([host.read("~/z/a"), await host.states()]).toEqual(["two", {}]);
  });

  test("are not kept for a local file, which is read anew", async () => {
    const f = { type: "file", url: "file://{{ .chezmoi.homeDir }}/original" };
    const { host, repo } = await withApplied({ [LIST]: listing({ f }) }, { original: "one" });
    host.write("~/original", "second");
    expect(await host.states()).toEqual({ "~/f": "outdated" });
    await host.ok("apply");
    expect([host.read("~/f"), repo.exists(".dot-lock")]).toEqual(["second", false]);
  });
});

test("an external's file can be ignored or untracked, but gets no second source", async () => {
  const server = await serveExternals();
  const z = archiveAt(server.url("/small.tgz"));
  const { host, repo } = await withApplied({ [LIST]: listing({ z }) });
  host.fill({ "z/a": "edited", "z/doc/c": "edited" });
  expect(said(await host.dot("track ~/z/a"))).toContain("chezmoi allows no second source");
  expect(repo.exists("z")).toBe(false);

  await host.ok("ignore ~/z/a");
  expect(await host.states()).toEqual({ "~/z/doc/c": "modified" });
  await host.ok("untrack ~/z");
  expect([await host.states(), host.read("~/z/doc/c")]).toEqual([{}, "edited"]);
});

test("an encrypted file is in clear only in its target", async () => {
  const [identity, encrypter] = [await generateX25519Identity(), new Encrypter()];
  encrypter.addRecipient(await identityToRecipient(identity));
  const server = await serve({ "/s.age": await encrypter.encrypt("plain words\n") });
  const s = { type: "file", url: server.url("/s.age"), encrypted: true, private: true };
  const home = { key: identity, [CONFIG]: 'encryption = "age"\nage.identity = "~/key"\n' };
  const { host } = await withApplied({ [LIST]: listing({ s }) }, home);

  expect([deployed(host).s, await host.states()]).toEqual(["600 plain words\n", {}]);
  expect(JSON.stringify(host.folder("~/.local/state").tree())).not.toContain("plain words");
});

describe("a git-repo", () => {
  test("is a clone that drift misses, apply restores and upgrade pulls", async () => {
    const origin = plugin();
    const { host } = await withApplied({
      [LIST]: listing({ "d/p": { type: "git-repo", url: origin.root } }),
      "exact_d/.keep": "",
      "run_once_after_use.sh": "#!/bin/sh\ncp ~/d/p/plugin.sh ~/used\n",
    });
    expect([host.exists("~/d/p/.git"), host.read("~/used")]).toEqual([true, "one\n"]);
    host.write("~/d/p/added", "x");
    await host.ok("drift");

    origin.write("plugin.sh", "two\n");
    origin.commit();
    for (const line of ["apply", "upgrade --dry-run"]) await host.ok(line);
    expect(host.read("~/d/p/plugin.sh")).toBe("one\n");
    await host.ok("upgrade ~/d/p");
    expect(host.read("~/d/p/plugin.sh")).toBe("two\n");

    host.remove("~/d/p");
    expect(await host.dot("drift")).toMatchObject({
      exit: 1,
      stdout: expect.stringContaining("~/d/p is missing"),
    });
    await host.ok("apply");
    expect(host.read("~/d/p/plugin.sh")).toBe("two\n");
  });

  test("that fails holds back only the clones inside it", async () => {
    const good = { type: "git-repo", url: plugin().root };
    const { host } = await withRepo({
      [LIST]: listing({ a: { type: "git-repo", url: "/no/such/repo" }, "a/b": good, c: good }),
      "run_after_last.sh": "#!/bin/sh\ntouch ~/ran\n",
    });
    expect(await host.dot("apply")).toMatchObject({ exit: 1 });
    expect(["a", "c/.git", "ran"].map((name) => host.exists(name))).toEqual([false, true, true]);
  });
});

describe("a list that needs a fetch", () => {
  test("is no error for drift; apply asks once, and upgrade anew", async () => {
    const server = await serve({ "/v1": "one", "/v2": "two" });
    const release = (path) =>
      server.set(
        "/repos/o/r/releases/latest",
        JSON.stringify({ assets: [{ name: "tool", browser_download_url: server.url(path) }] }),
      );
    release("/v1");
    const list = '[tool]\ntype = "file"\nurl = "{{ gitHubLatestReleaseAssetURL "o/r" "t*" }}"\n';
    const env = { GITHUB_API_URL: server.url() };
    const { host } = await withRepo({ ".chezmoiexternal.toml": list }, {}, { env });
    expect(await host.states()).toEqual({ "~": "outdated" });
    expect((await host.dot("drift")).stdout).toMatch(/external.toml needs the network.*dot apply/s);
    await host.ok("apply --dry-run");
    expect(server.requests()).toEqual([]);

    await host.ok("apply");
    release("/v2");
    await host.ok("apply");
    await host.ok("upgrade --dry-run");
    expect([host.read("~/tool"), await host.states()]).toEqual(["one", {}]);
    await host.ok("upgrade");
    expect([host.read("~/tool"), await host.states()]).toEqual(["two", {}]);
  });

  test.each(["apply", "sync", "pull"])(
    "%s reads a .chezmoiignore that needs a password, and keeps that out of the lock",
    async (command) => {
      const server = await serve({ "/hunter2hunter2/f": "f" });
      const f = { type: "file", url: server.url("/{{ secret `x` }}/f") };
      const { host, repo } = await withRepo(
        {
          ".chezmoiignore": "{{ if secret `x` }}.left{{ end }}\n",
          [LIST]: listing({ f }),
          dot_left: "x",
          "run_before_first.sh": "#!/bin/sh\nls ~/f >> ~/log 2> /dev/null; echo ran >> ~/log\n",
        },
        { vault: script("echo hunter2hunter2") },
      );
      host.write(CONFIG, `secret.command = "${host.path("~/vault")}"\n`);
      expect(await host.states()).toEqual({ "~": "outdated" });

      await host.ok(command);
      expect([host.read("~/f"), host.read("~/log"), host.exists("~/.left")]).toEqual([
        "f",
        "ran\n",
        false,
      ]);
      expect(repo.read(".dot-lock")).not.toContain("hunter2");
      expect(await host.states()).toEqual({});
    },
  );
});
