import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";
import { aliasFor, remoteWith, withProgram } from "../../../support/repos/bare.js";

const REPO = "~/.local/share/yadm/repo.git";

/** A host with yadm 3.5, whose rules differ from those of Debian's. */
async function cloned(files, flags = "--trust", local = "os = Linux\nclass = work\nclass = gui") {
  const host = await machine({ "~/.gitconfig": `[local]\n${local}\n` });
  withProgram(host, "yadm", "VERSION=3.5.0");
  const url = remoteWith(host, files);
  return { host, url, result: await host.dot(`init ${url} --apply ${flags}`) };
}

test("the alternate with the highest score is linked, and a new class changes it", async () => {
  const { host } = await cloned({
    ".a##default": "",
    ".a##os.linux": "",
    ".a##~os.Darwin": "",
    ".b##~class.work": "",
    ".c##class.home": "home\n",
    ".c##c.gui,e.sh": "gui\n",
    ".config/yadm/alt/.vim##o.Linux/deep/rc": "",
  });
  expect([".a", ".b", ".c", ".vim"].map((it) => host.link(it))).toEqual([
    ".a##os.linux",
    null,
    ".c##c.gui,e.sh",
    ".config/yadm/alt/.vim##o.Linux",
  ]);
  expect(await host.states()).toEqual({});

  host.write("~/.gitconfig", "[local]\nos = Linux\nclass = home\n");
  await host.ok("apply");
  expect([host.link(".b"), host.read(".c")]).toEqual([".b##~class.work", "home\n"]);
});

test("an edit that has replaced a link is saved into its alternate", async () => {
  const { host } = await cloned({ ".a##default": "old\n" });
  await host.ok("drift");
  host.replace("~/.a", "new\n");
  await host.ok("save ~/.a");

  expect([host.link("~/.a"), host.read("~/.a")]).toEqual([".a##default", "new\n"]);
  expect(aliasFor(host, REPO)("status", "--porcelain")).toBe("M  .a##default");
  expect(await host.states()).toEqual({});
  expect((await host.json("untrack ~/.a")).error.message).toContain("~/.a##default");
});

test("templates are rendered, follow a pull at once, and take an edit of plain lines", async () => {
  const template = [
    "top\n\n",
    '{% if yadm.class == "Work" %}\n  {% if yadm.os != "Darwin" %}\n{{ yadm.os }}{{yadm.nope}}\n',
    '  {% endif %}\n{% else %}\nhome\n{% endif %}\n{% include "part" %}\n\n\n',
  ].join("");
  const jinja =
    "{% for c in YADM_CLASSES.split() -%}\n{{ c }},{% endfor %}{% raw %}{{ x }}{% endraw %}\n";
  const { host, url } = await cloned({
    ".t##template": template,
    part: "{{ env.TZ }}\n",
    ".j##t.j2": jinja,
  });
  expect([host.read(".t"), host.read(".j")]).toEqual(["top\n\nLinux\nUTC\n", "work,gui,{{ x }}\n"]);

  host.write("~/.t", "TOP\n\nLinux\nUTC\n");
  await host.ok("save");
  expect(host.read("~/.t##template")).toBe(template.replace("top", "TOP"));

  host.outside.git("clone", "--quiet", url, "other");
  const other = host.outside.folder("other").fill({ part: "pulled\n" });
  other.commit();
  other.git("push", "--quiet");
  await host.ok("sync");
  expect(host.read(".t")).toBe("TOP\n\nLinux\npulled\n");
  expect(await host.states()).toEqual({});
});

test("nothing runs or is read from elsewhere before trust, and bootstrap runs once", async () => {
  const { host, result } = await cloned(
    {
      ".config/yadm/bootstrap": { content: "#!/bin/sh\necho ran >> log\n", mode: 0o755 },
      ".e##template.esh": "",
      ".i##template": '{% include ".gitconfig" %}\n',
    },
    "",
  );
  withProgram(host, "esh", 'echo "$YADM_CLASS"');
  expect(result.exit).toBe(1);
  expect(await host.states()).toEqual({ "~/.e": "error", "~/.i": "error" });
  expect(host.exists("log")).toBe(false);

  await host.ok("repo trust main");
  await host.ok("apply");
  await host.ok("apply");
  expect([host.read("log"), host.read(".e")]).toEqual(["ran\n", "gui\n"]);
});

test("an ordinary clone of a yadm repo is not taken for a mirror", async () => {
  const host = await machine();
  host.git("clone", "--quiet", remoteWith(host, { ".config/yadm/config": "" }), "dotfiles");

  expect((await host.json("repo add ~/dotfiles")).error.hint).toContain("dot init ~/dotfiles");
  await host.ok("repo add ~/dotfiles --layout mirror");
});

test("of its own git directory, a repo may track only what is in info", async () => {
  const inside = (name) => `.local/share/yadm/repo.git/${name}`;
  const files = { [inside("info/sparse-checkout")]: "/*\n", [inside("hooks/post-merge")]: "" };
  const { host } = await cloned({ ...files, ".a##default": "" });

  expect(await host.states()).toEqual({ [`${REPO}/hooks/post-merge`]: "error" });
  await host.ok("repo remove main");
  expect(host.link(".a")).toBe(".a##default");
});
