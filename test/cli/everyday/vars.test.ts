import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";
import { config } from "../../support/repos/dotdrop.js";

const MANIFEST = `vars: { email: home@example.org, db: { port: 1, password: hunter2 } }
commands: { late: touch ~/ran }
profiles:
  work: { vars: { email: work@example.org } }
files:
  ~/.rc: { template: true }
`;

async function templated(template = "{{@@ email @@}}\n") {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { "dot.yaml": MANIFEST, ".rc": template }, "--trust");
  return { laptop, repo };
}

const listed = async (host, flags = "") =>
  Object.fromEntries(
    (await host.json(`vars ${flags}`.trim())).vars.map(({ name, value, command, from }) => [
      name,
      [command ?? value, from],
    ]),
  );

test("vars says where each value comes from, masks secrets, and runs no command", async () => {
  const { laptop } = await templated();
  expect(await listed(laptop)).toMatchObject({
    host: ["laptop", "built in"],
    email: ["home@example.org", "dot.yaml"],
    db: [{ port: 1, password: "********" }, "dot.yaml"],
    late: ["touch ~/ran", "dot.yaml"],
  });
  expect(await listed(laptop, "--profile work --reveal")).toMatchObject({
    email: ["work@example.org", "dot.yaml, profile work"],
    db: [{ password: "hunter2" }, "dot.yaml"],
  });
  expect(laptop.exists("ran")).toBe(false);
});

test("a variable of this host outranks the repo's, stays out of it, and can be undone", async () => {
  const { laptop, repo } = await templated(
    "{{@@ email @@}}{%@@ if gui | default(true) @@%} gui{%@@ endif @@%}\n",
  );
  await laptop.ok("apply");
  await laptop.ok("drift");
  await laptop.ok("vars set email 007");
  await laptop.ok("vars set gui false");
  expect([await laptop.states(), repo.git("status", "--porcelain")]).toEqual([
    { "~/.rc": "outdated" },
    "",
  ]);
  expect((await laptop.ok("show --wanted ~/.rc")).stdout).toBe("007\n");
  expect((await listed(laptop)).email).toEqual(["007", "this host"]);
  await laptop.ok("undo");
  await laptop.ok("vars unset email");
  expect(await laptop.states()).toEqual({});
  const codes = [];
  for (const line of ["unset email", "set my-name x", "set profile x", "set api_token x"])
    codes.push((await laptop.json(`vars ${line}`)).error.code);
  expect(codes).toEqual(["no-such-variable", "usage", "usage", "secret"]);
});

test("vars knows a dotdrop repo", async () => {
  const laptop = await machine();
  const rest = 'variables: { a: one, b: "{{@@ a @@}}!" }\ndynvariables: { c: touch ~/ran }';
  const yaml = config(["f_rc: { src: rc, dst: ~/.rc }"], { rest, profile: "variables: { d: 4 }" });
  await laptop.addRepo("dots", { "config.yaml": yaml, "dotfiles/rc": "{{@@ b @@}}\n" }, "--trust");
  await laptop.ok("vars set a two");
  expect(await listed(laptop)).toMatchObject({
    a: ["two", "this host"],
    b: ["two!", "config.yaml"],
    c: ["touch ~/ran", "config.yaml"],
    d: [4, "config.yaml, profile laptop"],
    profile: ["laptop", "built in"],
  });
  expect([(await laptop.ok("show --wanted ~/.rc")).stdout, laptop.exists("ran")]).toEqual([
    "two!\n",
    false,
  ]);
});

test("show --wanted prints what another profile would get, and writes nothing", async () => {
  const { laptop, repo } = await templated();
  expect((await laptop.ok("show --wanted ~/.rc --profile work")).stdout).toBe("work@example.org\n");
  expect(laptop.exists(".rc")).toBe(false);
  repo.write(".rc", "{{@@ nobody @@}}");
  expect((await laptop.json("show --wanted ~/.rc")).error.code).toBe("template");
});

test.each([
  ["a\n{{ email }}", "line 2: {{ email }} stays as it is"],
  ["{{@@ host @@}} {{.email | upper}}", "line 1: {{ email }}"],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: GitHub's syntax
  ["{{ unknown }} {{{ email }}} ${{ env.X }} {{ emails }}", ""],
  ['{%@@ raw @@%}{{ email }}{%@@ endraw @@%}{{@@ "{{ email }}" @@}}', ""],
])("other delimiters around a known variable get a warning: %j", async (template, warning) => {
  const { laptop } = await templated(template);
  const { stderr } = await laptop.ok("apply");
  expect(stderr).toEqual(warning ? expect.stringContaining(warning) : "");
});

test("track --template warns at once", async () => {
  const laptop = await machine({ ".rc": "{{ host }}\n" });
  expect((await laptop.ok("track --template ~/.rc")).stderr).toContain("write {{@@ host @@}}");
});

test("a link never shows a template that cannot be rendered on its host", async () => {
  const { laptop, remote } = await published({ "~/.rc": "mine\n" });
  const desktop = await joined(remote, "desktop", { flags: "--method symlink" });
  await laptop.ok("track --template ~/.rc");
  laptop.repo.write(".rc", "{{@@ email @@}}\n");
  await laptop.ok("vars set email a");
  await laptop.ok("sync");
  expect((await desktop.dot("sync")).stdout).toContain("dot vars set");
  expect([desktop.read(".rc"), await desktop.states()]).toEqual(["mine\n", { "~/.rc": "error" }]);
  await desktop.ok("vars set email b");
  await desktop.ok("apply");
  expect(desktop.read(".rc")).toBe("b\n");
});
