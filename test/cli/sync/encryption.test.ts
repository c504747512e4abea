import { expect, test } from "vitest";
import { gitConfig, joined, published, tipOf } from "../../support/hosts.js";

const everPushed = (remote) => remote.git("log", "--branches", "--patch", "--diff-merges=separate");

test.each([
  ["by sync", () => {}],
  ["by hand", (repo) => [repo.commit(), repo.git("pull", "--no-rebase", "--no-edit")]],
])("a file that a rule pulled %s puts under a filter is never pushed in clear", async (_, pull) => {
  const env = gitConfig({
    "filter.shift.clean": "tr a-y b-z",
    "filter.shift.smudge": "tr b-z a-y",
  });
  const { laptop, remote } = await published({ "~/.a": "a\n" }, "", { env });
  const desktop = await joined(remote, "desktop", { env });
  laptop.repo.write(".gitattributes", ".priv* filter=shift\n");
  await laptop.ok("sync");
  desktop.fill({ "~/.priv": "hidden words\n", "~/.open": "open\n" });
  await desktop.ok("track ~/.priv ~/.open");
  pull(desktop.repo);

  expect((await desktop.ok("sync")).stderr).toContain("in clear");
  expect(everPushed(remote)).not.toContain("hidden words");
  await laptop.ok("sync");
  expect([laptop.read("~/.priv"), tipOf(remote, ".open")]).toEqual(["hidden words\n", "open"]);
  expect((await desktop.ok("sync")).stderr).toBe("");
});

test.each([
  ["copy", "sync --prefer local"],
  ["symlink", "sync --prefer local"],
  ["copy", "merge"],
])(
  "an edit of a %s that another host has encrypted stays secret, also after `%s`",
  async (method, command) => {
    const { laptop, remote } = await published({ "~/.a": "a\n" });
    await laptop.ok("key");
    const key = "~/.config/dot/age.key";
    const files = { [key]: { content: laptop.read(key), mode: 0o600 } };
    const desktop = await joined(remote, "desktop", { files, flags: `--method ${method}` });
    await laptop.ok("track --encrypt ~/.a");
    await laptop.ok("sync");
    desktop.write("~/.a", "a\nhidden words\n");
    await desktop.ok("save");

    expect((await desktop.dot("sync")).exit).toBe(1);
    expect(await desktop.states()).toEqual({ "~/.a": "conflict" });
    await desktop.ok(command);
    await desktop.ok("sync");
    await laptop.ok("sync");
    expect([laptop.read("~/.a"), desktop.read("~/.a")]).toEqual([
      "a\nhidden words\n",
      "a\nhidden words\n",
    ]);
    expect(everPushed(remote)).not.toContain("hidden words");
  },
);
