import { execFileSync } from "node:child_process";
import { machine as arch, hostname, userInfo } from "node:os";
import { describe, expect, test } from "vitest";
import { machine } from "../support/machine.js";
import { remoteWith, withProgram } from "../support/repos/bare.js";

const nested = (os, name) => `{% if yadm.os == "${os}" %}
1 ${os} ${name}
{% if yadm.class == "${name}" %}
2
{% else %}
3
{% endif %}
4
{% else %}
5
{% endif %}
6
`;

const TEMPLATE = `{{ yadm.os }} {{yadm.arch}} {{ yadm.user }} {{ yadm.hostname }} {{ env.TZ }}
{{ yadm.distro }} {{ yadm.distro_family }} {{ yadm.class }} {{ other }}
{% if yadm.class == "work" %}
work
{% else %}
home
{% endif %}
{% if yadm.os == "Darwin" %}
mac
{% endif %}
{% if yadm.os != "Darwin" %}
no mac
{% else %}
no such operator
{% endif %}
  {% if yadm.os == "Darwin" %}
indented
  {% endif %}
${["Linux", "Darwin"].flatMap((os) => ["work", "home"].map((it) => nested(os, it))).join("")}
{% include "part" %}

`;

const ALTERNATES = {
  ".a##default": "1",
  ".a##os.Linux": "2",
  [`.a##a.${arch()},default`]: "3",
  ".b##class.work": "1",
  [`.b##hostname.${hostname().split(".")[0]}`]: "2",
  [`.b##u.${userInfo().username},e.sh`]: "3",
  ".c##os.Darwin": "1",
  ".d##nonsense": "1",
  ".f##~os.Darwin": "1",
  ".e##os.Linux": "1",
  ".e##template": { content: TEMPLATE, mode: 0o755 },
  part: "{{ yadm.classes }}",
  ".config/yadm/alt/.config/app/rc##c.work": "1",
  ".config/yadm/alt/.ssh/config##default": "1",
  ".config/yadm/alt/.ssh/made##template": "1\n",
  ".ssh/known_hosts": "1",
  ".ssh/deep/er": "1",
  ".gnupg/gpg.conf": "1",
  ".config/yadm/encrypt": "# private\n.net*\n!.netrc2\n",
  ".netrc": "1",
  ".netrc2": "1",
  ".config/yadm/bootstrap": { content: "#!/bin/sh\n", mode: 0o755 },
};

const REPOS = {
  links: { ...ALTERNATES, ".vim##os.Linux/vimrc": "1", "bin/link": { link: "../part" } },
  copies: {
    ...ALTERNATES,
    ".config/yadm/config": "[yadm]\n\talt-copy = true\n\tssh-perms = false\n",
  },
  "no auto-alt": { ".a##default": "1", ".config/yadm/config": "[yadm]\n\tauto-alt = false\n" },
};

async function newHome(name) {
  const gitconfig = "[local]\nclass = work\nclass = gui\n[user]\nname = a\nemail = a@example.org\n";
  const host = await machine({ "~/.gitconfig": gitconfig }, { name });
  const options = { cwd: host.home, env: host.env, encoding: "utf8", stdio: "pipe" };
  return { host, yadm: (...args) => execFileSync("yadm", args, options) };
}

const deployed = (host) => host.tree(/^\.local$/);

describe.each(Object.entries(REPOS))("%s", (_, files) => {
  test("init gives what yadm clone gives, and neither tool finds fault with the other's home", async () => {
    const [theirs, ours] = [await newHome("theirs"), await newHome("ours")];
    const url = remoteWith(ours.host, files);
    theirs.yadm("clone", "--no-bootstrap", url);
    await ours.host.ok(`init ${url} --apply --trust`);
    const expected = deployed(theirs.host);
    expect(deployed(ours.host)).toEqual(expected);

    await theirs.host.ok("repo add ~/.local/share/yadm/repo.git");
    await theirs.host.ok("drift");
    expect(ours.yadm("status", "--porcelain")).toBe("");
    await ours.host.ok("drift");
  });
});

test.each([
  ["gpg", "--batch --quiet --pinentry-mode loopback --no-symkey-cache --passphrase x"],
  ["openssl", "-pass pass:x"],
])("apply decrypts an archive of %s, and drift never does", async (cipher, flags) => {
  const [theirs, ours] = [await newHome("theirs"), await newHome("ours")];
  const run =
    cipher === "gpg" ? `gpg ${flags} "$@"; gpgconf --kill gpg-agent` : `openssl "$@" ${flags}`;
  for (const { host } of [theirs, ours]) withProgram(host, "cipher", `echo >> ~/../asked; ${run}`);
  const url = remoteWith(ours.host, {
    ".config/yadm/config": `[yadm]\ncipher = ${cipher}\n${cipher}-program = cipher\n`,
    ".config/yadm/encrypt": ".ssh/id*\n",
    ".local/share/yadm/archive": "",
  });
  theirs.yadm("clone", url);
  theirs.host.fill({ "~/.ssh/id": "one\n", "~/.ssh/id2##default": "two\n" });
  theirs.host.chmod("~/.ssh", 0o700);
  theirs.yadm("encrypt");
  theirs.yadm("commit", "--all", "--message", "Encrypt");
  theirs.yadm("push");

  await ours.host.ok(`init ${url} --apply`);
  await ours.host.ok("repo trust main");
  await ours.host.ok("drift");
  expect(ours.host.outside.exists("asked")).toBe(false);

  await ours.host.ok("apply");
  expect(ours.host.tree(undefined, ".ssh")).toEqual(theirs.host.tree(undefined, ".ssh"));
  ours.host.write("~/.ssh/id", "edited\n");
  expect(await ours.host.states()).toEqual({ "~/.ssh/id": "modified" });
  expect((await ours.host.dot("diff")).stdout).not.toContain("edited");
  await ours.host.dot("sync");
  expect([ours.host.outside.read("asked"), ours.yadm("status", "--porcelain")]).toEqual(["\n", ""]);
});
