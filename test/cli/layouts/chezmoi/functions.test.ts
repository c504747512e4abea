import { describe, expect, test } from "vitest";
import { chezmoiHost } from "../../../support/chezmoi-host.js";
import { redirect, serve } from "../../../support/downloads.js";

describe("files and programs", () => {
  test("a template reads files of the repo, and looks at those of the host", async () => {
    const host = await chezmoiHost(
      {
        ".chezmoitemplates/greet": "hello {{ . }}",
        ".raw": "{{ raw }}",
        "dot_out.tmpl": `{{ include ".raw" }} {{ includeTemplate "greet" "you" }} {{ glob "d/**/*.txt" }}
{{ (stat "d/link").type }} {{ (lstat "d/link").type }} {{ stat "none" | not }} {{ env "COLOR" }}`,
      },
      {
        isTrusted: false,
        config: { env: { COLOR: "blue" } },
        files: { "~/d/e/a.txt": "", "~/d/z.txt": "", "~/d/link": { link: "e" } },
      },
    );
    await host.ok("apply");

    expect(host.read("~/.out")).toBe(
      "{{ raw }} hello you [d/z.txt d/e/a.txt]\ndir symlink true blue",
    );
  });

  test("an untrusted repo reads nothing outside itself, runs nothing and asks no server", async () => {
    const server = await serve({ "/": "" });
    const calls = {
      dots: 'include "../../../private"',
      absolute: 'includeTemplate (joinPath .chezmoi.homeDir "private")',
      link: 'include ".link"',
      env: 'env "API_TOKEN"',
      expandenv: 'expandenv "$API_TOKEN"',
      output: 'output "tool"',
      exec: 'exec "tool"',
      pass: 'pass "mail"',
      redirect: `getRedirectedURL "${server.url("/")}"`,
    };
    const templates = Object.entries(calls).map(([name, call]) => [
      `${name}.tmpl`,
      `{{ ${call} }}`,
    ]);
    const host = await chezmoiHost(
      { ...Object.fromEntries(templates), ".link": { link: "../../../private" } },
      {
        isTrusted: false,
        files: { "~/private": "mine" },
        env: { API_TOKEN: "t0ps3cret" },
        programs: { tool: "echo ran", pass: "echo word" },
      },
    );

    const held = Object.keys(calls).map((name) => [
      `~/${name}`,
      expect.stringMatching(/is not trusted$/),
    ]);
    expect(await host.failures()).toEqual(Object.fromEntries(held));
    expect([host.calls(), server.requests()]).toEqual([[], []]);

    await host.ok("repo trust chezmoi");
    await host.ok("apply");
    expect(host.read("~/link")).toBe("mine");
  });

  test("a program gets its arguments as they are, and runs once for all files", async () => {
    const call = '{{ output "tool" "$HOME; a b" "*" }}';
    const host = await chezmoiHost(
      { "dot_a.tmpl": call, "dot_b.tmpl": call },
      { programs: { tool: 'printf "[%s]" "$@" "$CHEZMOI"' } },
    );
    await host.ok("apply");

    expect(host.read("~/.b")).toBe("[$HOME; a b][*][1]");
    expect(host.calls()).toHaveLength(1);
  });

  test("what cannot be done is an error for that file alone", async () => {
    const host = await chezmoiHost(
      {
        "dot_fails.tmpl": '{{ output "tool" }}',
        "dot_absent.tmpl": '{{ exec "no-such-tool" }}',
        "dot_include.tmpl": '{{ include "none" }}',
        "dot_jq.tmpl": '{{ jq "." 1 }}',
        "dot_fine.tmpl": '{{ if false }}{{ awsSecretsManager "a" }}{{ uuidv4 }}{{ end }}fine',
      },
      { programs: { tool: "echo it broke >&2; exit 3" } },
    );

    expect(await host.failures()).toEqual({
      "~/.fails": expect.stringContaining("the command `tool` exited with 3: it broke"),
      "~/.absent": expect.stringContaining("the program no-such-tool is not there"),
      "~/.include": expect.stringContaining("chezmoi/none is not there"),
      "~/.jq": expect.stringMatching(/does not support .* jq$/),
    });
    expect(host.read("~/.fine")).toBe("fine");
  });
});

describe("the network", () => {
  const LATEST = "/repos/me/tool/releases/latest";
  const release = (tag) => ({
    tag_name: tag,
    prerelease: false,
    published_at: "2024-05-06T07:08:09Z",
    html_url: "page",
    assets: ["mac.zip", "linux.tar.gz"].map((name) => ({
      name,
      browser_download_url: `${tag}/${name}`,
    })),
  });
  async function withGitHub(sources, answers, env = {}) {
    const server = await serve(
      Object.fromEntries(Object.entries(answers).map(([path, it]) => [path, JSON.stringify(it)])),
    );
    const host = await chezmoiHost(sources, { env: { GITHUB_API_URL: server.url(), ...env } });
    return { server, host };
  }

  test("only a file that is to be written asks, and the answer is no secret", async () => {
    const { server, host } = await withGitHub(
      { "dot_version.tmpl": '{{ (gitHubLatestRelease "me/tool").TagName }}\n' },
      { [LATEST]: release("v1.0.0-first") },
      { GITHUB_TOKEN: "t0ps3cret" },
    );
    expect(await host.states()).toEqual({ "~/.version": "new" });
    expect((await host.dot("show --wanted ~/.version")).stderr).toContain("needs the network");
    expect(server.requests()).toEqual([]);

    await host.ok("apply");
    expect(server.received()).toMatchObject([{ headers: { authorization: "Bearer t0ps3cret" } }]);
    expect(host.mode("~/.version") & 0o044).toBe(0o044);

    server.set(LATEST, JSON.stringify(release("v2.0.0")));
    await host.ok("apply");
    host.write("~/.version", "edited\n");
    expect((await host.dot("diff")).stdout).toContain("v1.0.0-first");
    expect(server.requests()).toHaveLength(1);

    host.write("~/.version", "v1.0.0-first\n");
    await host.ok("apply --refresh");
    expect(host.read("~/.version")).toBe("v2.0.0\n");
  });

  test("answers have go-github's fields", async () => {
    const lines = {
      'gitHubLatestReleaseAssetURL "me/tool" "linux*"': "v2/linux.tar.gz",
      'gitHubReleaseAssetURL "me/tool" "v1" "{mac,linux}.zip" | quote': '""',
      '(index (gitHubRelease "me/tool" "v1").Assets 0).BrowserDownloadURL': "v1/mac.zip",
      'range gitHubReleases "me/tool" }}{{ .HTMLURL }} {{ .PublishedAt.Year }}{{ end': "page 2024",
      'with gitHubLatestRelease "me/tool" }}{{ .Prerelease }} {{ not .Prerelease }} {{ not .GetPrerelease }}{{ end':
        "false false true",
      '(gitHubLatestRelease "me/tool" | toJson | fromJson).published_at': "2024-05-06T07:08:09Z",
      'gitHubTags "me/tool" | toJson': '[{"name":"v2","commit":{"sha":"abc"}}]',
      '(gitHubLatestTag "me/tool").Commit.SHA': "abc",
      'len (gitHubKeys "me") }} {{ (last (gitHubKeys "me")).Key': "101 last",
    };
    const { host } = await withGitHub(
      {
        "dot_out.tmpl": Object.keys(lines)
          .map((it) => `{{ ${it} }}`)
          .join("\n"),
      },
      {
        [LATEST]: release("v2"),
        "/repos/me/tool/releases/tags/v1": release("v1"),
        "/repos/me/tool/releases": [release("v2")],
        "/repos/me/tool/tags": [{ commit: { sha: "abc" }, name: "v2", node_id: "x" }],
        "/users/me/keys?per_page=100&page=1": Array(100).fill({ key: "ssh" }),
        "/users/me/keys?per_page=100&page=2": [{ key: "last" }],
      },
    );
    await host.ok("apply");

    expect(host.read("~/.out").split("\n")).toEqual(Object.values(lines));
  });

  test("a bad answer keeps the file and the last good answer", async () => {
    const { server, host } = await withGitHub(
      { "dot_version.tmpl": '{{ (gitHubLatestRelease "me/tool").TagName }}' },
      { [LATEST]: release("v1") },
    );
    await host.ok("apply");

    for (const [route, cause] of [
      [{ status: 403 }, "403 Forbidden"],
      ["<html>", "is not JSON"],
    ]) {
      server.set(LATEST, route);
      const { exit, stdout, stderr } = await host.dot("apply --refresh");
      expect([exit, stdout + stderr]).toEqual([1, expect.stringContaining(cause)]);
      expect(await host.states()).toEqual({});
    }
  });

  test("a redirect is followed, and GitHub's token stays with its server", async () => {
    const other = await serve({ "/moved": JSON.stringify(release("v3")) });
    const { server, host } = await withGitHub(
      {
        "dot_out.tmpl": `{{ (gitHubLatestRelease "me/tool").TagName }} {{ getHostByName "127.0.0.1" }}
{{ getRedirectedURL (print (env "GITHUB_API_URL") "/latest") }}`,
      },
      {},
      { CHEZMOI_GITHUB_TOKEN: "t0ps3cret" },
    );
    server.set(LATEST, redirect(other.url("/moved")));
    server.set("/latest", redirect("/tag/v3"));
    await host.ok("apply");

    expect(host.read("~/.out")).toBe(`v3 127.0.0.1\n${server.url("/tag/v3")}`);
    expect(other.received().map(({ headers }) => headers.authorization)).toEqual([undefined]);
    expect(server.received().at(-1).method).toBe("HEAD");
  });
});
