import { expect, test } from "vitest";
import { LEDGER, STATE } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const FILES = {
  "dot.yaml": `
ask:
  email: Git e-mail
  work: { prompt: A work machine?, default: false }
  editor: { choices: [vim, emacs], default: vim }
  zip: { default: "00000" }
files:
  ~/.gitconfig: { template: true }
  ~/.profile: { template: true }
  ~/.vpn: { when: work }
`,
  ".gitconfig": "email = {{@@ email @@}}\n",
  ".profile": "EDITOR={{@@ editor @@}}\n",
  ".vpn": "on\n",
  ".vimrc": "set number\n",
};

async function withQuestions(files = FILES) {
  const laptop = await machine();
  return { laptop, repo: await laptop.addRepo("dots", files, "--trust") };
}

test("an open question fails only the files that need it, and a default holds meanwhile", async () => {
  const { laptop } = await withQuestions();
  const applied = await laptop.dot("apply");

  expect(applied.exit).toBe(1);
  expect(applied.stdout).toContain("dot vars set email <value>");
  expect(laptop.read("~/.profile")).toBe("EDITOR=vim\n");
  expect((await laptop.json("drift")).entries).toMatchObject([
    { path: "~/.gitconfig", state: "error", error: { code: "unanswered" } },
  ]);
});

test("--var and vars set answer, and nothing enters the repo", async () => {
  const { laptop, repo } = await withQuestions();
  await laptop.ok("apply --var email=a=b@example.org --var work=yes");
  expect(laptop.read("~/.gitconfig")).toBe("email = a=b@example.org\n");
  expect(laptop.exists("~/.vpn")).toBe(true);

  await laptop.ok("vars set work no");
  await laptop.ok("vars set zip 12345");
  expect(await laptop.states()).toEqual({ "~/.vpn": "leftover" });
  expect((await laptop.json("vars")).vars).toContainEqual(
    expect.objectContaining({ name: "zip", value: "12345", from: "this host" }),
  );
  expect(repo.git("status", "--porcelain")).toBe("");
});

test.each([
  ["vars set editor nano", "one of: vim, emacs"],
  ["apply --var work=maybe", "true or false"],
  ["apply --var email", "--var name=value"],
  ["apply --var host=x", "dot's own variable"],
])("%s is refused, and changes nothing", async (line, said) => {
  const { laptop } = await withQuestions();
  const refused = await laptop.dot(line);
  expect(refused).toMatchObject({ exit: 2, stderr: expect.stringContaining(said) });
  expect(laptop.exists("~/.vimrc")).toBe(false);
});

test("no is false in a condition, also where the question has no default", async () => {
  const { laptop } = await withQuestions({
    "dot.yaml": "ask: { gui: A desktop? }\nfiles: { ~/.xinitrc: { when: gui } }",
    ".xinitrc": "",
  });
  await laptop.ok("apply --var gui=no");
  expect(laptop.exists("~/.xinitrc")).toBe(false);
});

test("a mistyped name is pointed out", async () => {
  const { laptop } = await withQuestions();
  expect((await laptop.ok("vars set emial x")).stderr).toContain('did you mean "email"?');
});

test("a dry run goes on with the answers, and stores none", async () => {
  const { laptop } = await withQuestions();
  expect((await laptop.ok("apply --dry-run --var email=x")).stdout).toContain("~/.gitconfig");
  expect((await laptop.states())["~/.gitconfig"]).toBe("error");
});

test("a secret answer is in clear only in its file", async () => {
  const { laptop } = await withQuestions({
    "dot.yaml": "ask: { api_token: Token }\nfiles: { ~/.rc: { template: true } }\n",
    ".rc": "{{@@ api_token @@}}\n",
  });
  await laptop.ok("apply --var api_token=t0p-s3cret-value");

  expect(laptop.read("~/.rc")).toBe("t0p-s3cret-value\n");
  expect(await laptop.states()).toEqual({});
  for (const file of [LEDGER, `${STATE}/host.json`])
    expect(laptop.bytes(file).includes("t0p-s3cret")).toBe(false);
  expect((await laptop.ok("vars")).stdout).not.toContain("t0p-s3cret");
});

test.each([
  ["ask: { email: { promt: x } }", 'did you mean "prompt"'],
  ["ask: { a: { choices: [x], default: y } }", "not among its choices"],
  ["ask: { my-name: x }", "letters, digits and underscores"],
  ["setup: { a: { wach: [x], run: ls } }", 'did you mean "watch"'],
  ["setup: { a: { before: true } }", "has no command"],
  ["setup: { 10: ls }", "name a step with a word"],
  ["files: { ~/x: { url: 'ftp://a/b' } }", "starts with https://"],
  ["files: { ~/x: { url: 'https://a/b', strip: 1 } }", '"strip" is a setting for'],
  ["files: { ~/x: { url: 'https://a/b', git: /b } }", "cannot be both"],
  ["files: { ~/x: { url: 'https://a/b', sha256: abc } }", "64 hex digits"],
])("the manifest %s is refused with its line", async (manifest, said) => {
  const { laptop, repo } = await withQuestions();
  repo.write("dot.yaml", manifest);
  const { stderr } = await laptop.dot("apply");
  expect(stderr).toContain("dot.yaml, line 1");
  expect(stderr).toContain(said);
});
