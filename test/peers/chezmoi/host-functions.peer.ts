import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { chezmoiHost } from "../../support/chezmoi-host.js";

/** Has both tools render each expression in one home. Returns what each gave, and each one's calls. */
async function renderWithBoth(expressions, { sources = {}, prepare, ...options }) {
  const templates = expressions.map((it, index) => [`out/empty_${index}.tmpl`, `{{ ${it} }}`]);
  const host = await chezmoiHost({ ...sources, ...Object.fromEntries(templates) }, options);
  prepare?.(host);
  const take = () => {
    const read = (name) => (host.exists(name) ? host.bytes(name).toString("latin1") : "(fails)");
    const texts = Object.fromEntries(expressions.map((it, index) => [it, read(`out/${index}`)]));
    host.remove("out");
    return { texts, calls: [...new Set(host.calls())].sort() };
  };
  const launch = { cwd: host.home, env: host.env, input: "opens-the-vault\n" };
  spawnSync("chezmoi", ["apply", "--keep-going", "--no-tty"], launch);
  const chezmoi = take();
  await host.dot("apply");
  return { chezmoi, dot: take() };
}

const failing = ({ texts }) => Object.keys(texts).filter((it) => texts[it] === "(fails)");

test("functions on files, programs and the environment give what chezmoi's do", async () => {
  const patterns = `t/* t/** t/**/ t/*/ t/**/*.txt t/*/*.txt t/link/* t/link/** t/link/ t/link t/a/ t/a.txt/
    t/{b,a}.txt t/{a/b,a}/*.txt t/{link,a}/x.txt t/*.{txt,md} t/**/{x,y}.txt t/*/x.txt t/**/b/** t/?.txt
    t/[ab]* t/[!a]* t/none t/none/* t/none/** t/dangling t/a**.txt ./t/a* t/a/../b* t/\\*  t/a-b/* t/**/*.{txt,md} t/{a,B}/**/x.txt t/*/{x,b} t/*/{x.txt,b} t/**/b`;
  const paths = "t/a.txt t/a t/a/ t/link t/link/ t/dangling t/run t/pipe t/none /dev/null ~".split(
    " ",
  );
  const refused = [
    'glob "t/[a"',
    'include "none"',
    'include "~/t/a.txt"',
    'includeTemplate "part" 1 2',
    'output "false"',
    'output "no-such-program"',
    'exec "no-such-program"',
    'exec "cd" "/"',
  ];
  const { chezmoi, dot } = await renderWithBoth(
    [
      ...patterns.split(/\s+/).map((it) => `glob \`${it}\` | toJson`),
      'glob (joinPath .chezmoi.homeDir "t/*.txt")',
      'glob (joinPath .chezmoi.sourceDir ".data/**")',
      'has "/usr" (glob "/*")',
      ...["stat", "lstat", "isExecutable"].flatMap((name) =>
        paths.map((it) => `${name} "${it}" | toJson`),
      ),
      'stat ""',
      ...["sh", "none", "t/run", "/bin/sh", "t/none", ""].map((it) => `lookPath "${it}"`),
      'findExecutable "run" (list "" "none" "t/a/..")',
      'findExecutable "a" (list "t")',
      'findOneExecutable (list "a.txt" "sh" "run") (list "t" "/bin")',
      'include ".data/latin1"',
      'include (joinPath .chezmoi.homeDir "t/a.txt")',
      'include "../../../t/a.txt"',
      'includeTemplate "part" (dict "name" "x")',
      'includeTemplate ".data/plain"',
      'list (env "FROM_CONFIG") (env "CHEZMOI") (env "CHEZMOI_OS") (env "NONE") (env "toString")',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the shell's syntax.
      'expandenv "$FROM_CONFIG ${FROM_CONFIG}x $FROM_CONFIGx $12 $$ $ ${} $. ${a $"',
      'output "printf" "%s|" "a b" "it\'s" "$HOME" "*" "~" "" "\\\\" "a=b"',
      'output "echo" "-e" "a\\\\tb"',
      'output "sh" "-c" "pwd; echo $FROM_CONFIG $CHEZMOI_SOURCE_DIR"',
      'output "cat" (joinPath .chezmoi.sourceDir ".data/latin1")',
      'output "true"',
      'outputList "echo" (list 1 2.5 (list true "x"))',
      'list (exec "true") (exec "false")',
      'completion "fish"',
      'warnf "%d" 1',
      "ioreg",
      '"text" }}{{ abortEmpty',
      ...refused,
    ],
    {
      config: { env: { FROM_CONFIG: "set" } },
      sources: {
        ".chezmoitemplates/part": "<{{ .name }}>",
        ".data/plain": "{{ . }}",
        ".data/latin1": Buffer.from("caf\xe9\r\n", "latin1"),
      },
      files: {
        ...Object.fromEntries(
          "a.txt b.txt c.md .hidden * a/x.txt a/b/y.txt a-b/x.txt B/b/x.txt"
            .split(" ")
            .map((it) => [`t/${it}`, it]),
        ),
        "t/run": { content: "#!/bin/sh\n", mode: 0o4755 },
        "t/link": { link: "a" },
        "t/dangling": { link: "none" },
      },
      prepare: (host) => execFileSync("mkfifo", [host.path("t/pipe")]),
    },
  );

  expect(dot).toEqual(chezmoi);
  expect(failing(dot)).toEqual(refused);
});

const printing = (value) =>
  `cat <<'EOF'\n${typeof value === "string" ? value : JSON.stringify(value)}\nEOF`;
const ITEM = {
  id: "7f",
  size: 21000000,
  data: { fields: [{ type: "password", value: ["k1"] }, { type: "empty" }] },
  fields: [
    { id: "password", name: "pin", label: "Password", value: "p1", type: 1 },
    { id: "", label: "by label", value: "p2" },
    { id: "s", label: "host", section: { id: "x" }, value: "p3" },
  ],
};
const ACCOUNTS = [
  { url: "my.1password.com", email: "me@example.org", account_uuid: "A1", user_uuid: "U1" },
  { url: "work.1password.com", email: "me@work.example", account_uuid: "A2", shorthand: "job" },
];
const LINES = " first \nlogin: me\nurl: https://example.org:8\nno field";

test("password managers get chezmoi's arguments, and their answers give its values", async () => {
  const calls = `bitwarden "item" "a"; bitwardenFields "item" "a"; bitwardenAttachment "n" "1"
    bitwardenAttachmentByRef "n" "item" "b"; bitwardenSecrets "id"; bitwardenSecrets "id" "access"
    dashlaneNote "n"; dashlanePassword "n"; doppler "id"; doppler "size" "" "dev"; dopplerProjectJson "other"
    gopass "a"; gopassRaw "a"; keepassxc "a"; keepassxcAttribute "a" "b"; keepassxcAttachment "a" "b"
    keeper "a"; keeperDataFields "a"; keeperFindPassword "a"; lastpass "a"; lastpassRaw "b"
    onepassword "a"; onepassword "a" "v" "job"; onepasswordDetailsFields "a" "" "me@my"
    onepasswordItemFields "a" "v"; onepasswordDocument "a"; onepasswordRead "op://a"; onepasswordRead "op://a" "U1"
    pass "a b"; passFields "a"; passRaw "a"; index (passFields "a") "none"; passhole "a" "password"
    protonPass "a"; protonPassJSON "a"; rbw "a" "--folder" "f"; rbwFields "a"; secret "a"; secretJSON; vault "a"`;
  const refused = [
    'doppler "none"',
    'onepassword "a" "v" "me"',
    'onepassword "a" "b" "c" "d"',
    "pass",
  ];
  const { chezmoi, dot } = await renderWithBoth(
    [...calls.split(/[;\n] */).map((it) => `${it} | toJson`), '(vault "a").size', ...refused],
    {
      env: { DOT_PASSPHRASE_COMMAND: "echo opens-the-vault" },
      config: {
        bitwarden: { unlock: "auto" },
        dashlane: { args: ["-d"] },
        doppler: { args: ["-d"], project: "main" },
        keepassxc: { args: ["-k"], database: "~/vault.kdbx" },
        keeper: { args: ["-k"] },
        passhole: { args: ["-p"], prompt: false },
        secret: { command: "vault", args: ["-s"] },
      },
      programs: {
        ...Object.fromEntries(
          ["bws", "dcli", "doppler", "keeper", "pass-cli", "rbw", "vault"].map((it) => [
            it,
            printing(ITEM),
          ]),
        ),
        ...Object.fromEntries(["pass", "gopass", "ph"].map((it) => [it, printing(LINES)])),
        bw: `[ $1 = unlock ] && exec echo opened\n[ $1 = lock ] || [ "$BW_SESSION" = opened ] && ${printing(ITEM)}`,
        op: `case $1 in signin) echo session-$3;; account) ${printing(ACCOUNTS)}\n;; *) ${printing(ITEM)}\n;; esac`,
        lpass: printing([{ id: "1", note: "plain\nNoteType:SSH\r\nPrivate Key:one\ntwo=\nlast" }]),
        "keepassxc-cli": `read typed; echo "Password: $typed"; ${printing("Notes: one\ntwo\n\nURL: ")}`,
      },
    },
  );

  expect(dot.texts).toEqual(chezmoi.texts);
  expect(dot.calls).toEqual(chezmoi.calls.filter((it) => it !== "bw lock"));
  expect(failing(dot)).toEqual(refused);
});
