import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { serve, sha256, tar, tarGz, zip } from "../downloads.js";
import { Folder } from "../folder.js";
import { scratch } from "../machine.js";

/** A list of externals, by target. JSON is also YAML. */
export const listing = (externals) => JSON.stringify(externals, null, 2);

/** A git repo to clone, with one commit. */
export function plugin(files = { "plugin.sh": "one\n" }) {
  const root = scratch();
  const env = { PATH: process.env.PATH, HOME: root, GIT_CONFIG_NOSYSTEM: "1" };
  const repo = new Folder(root, env).fill(files);
  repo.git("init", "--quiet", "--initial-branch=main");
  repo.commit();
  return repo;
}

const APPLE = Buffer.from("000516070002000078", "hex");
const KIT = [
  ["kit/", { mode: 0o750 }],
  ["kit/plain", { content: "plain\n", mode: 0o664 }],
  ["kit/tool", { content: "tool\n", mode: 0o641 }],
  ["kit/secret", { content: "secret\n", mode: 0o600 }],
  ["kit/fixed", { content: "fixed\n", mode: 0o444 }],
  ["kit/blank", " \n"],
  ["kit/empty", ""],
  ["kit/link", { symlink: "plain" }],
  ["kit/._plain", APPLE],
  ["kit/._other", "no attributes\n"],
  ["kit/closed/", { mode: 0o700 }],
  ["kit/implied/a.md", "a\n"],
  ["kit/implied/", { mode: 0o700 }],
];
const SMALL = { "top/a": "a\n", "top/doc/b.md": "b\n", "top/doc/c": "c\n" };
const FILE = "file\n";
const digest = (algorithm) => createHash(algorithm).update(FILE).digest("hex");

export const serveExternals = () =>
  serve({
    "/kit.tgz": tarGz(KIT),
    "/kit.zip": zip(KIT),
    "/small.tgz": tarGz(SMALL),
    "/small": tar(SMALL),
    "/windows.zip": zip({ "d/a": "a\n", "d\\b": "b\n" }, { windows: true }),
    "/dotted.tgz": tarGz([
      ["./", { mode: 0o700 }],
      ["./a", "a\n"],
      ["./b", "b\n"],
    ]),
    "/file": FILE,
    "/file.gz": gzipSync(FILE),
    "/blank": "\n",
  });

const archive = (url, more) => ({ type: "archive", url, stripComponents: 1, ...more });
const file = (url, more) => ({ type: "file", url, ...more });
const small = (root) => ({
  [root]: "755/",
  [`${root}/a`]: "644 a\n",
  [`${root}/doc`]: "755/",
  [`${root}/doc/b.md`]: "644 b\n",
  [`${root}/doc/c`]: "644 c\n",
});
const kit = (root, closed) => ({
  [root]: "755/",
  [`${root}/plain`]: "644 plain\n",
  [`${root}/tool`]: "755 tool\n",
  [`${root}/secret`]: "600 secret\n",
  [`${root}/fixed`]: "444 fixed\n",
  [`${root}/blank`]: "644  \n",
  [`${root}/empty`]: "644 ",
  [`${root}/link`]: "-> plain",
  [`${root}/._other`]: "644 no attributes\n",
  [`${root}/closed`]: closed,
  [`${root}/implied`]: "755/",
  [`${root}/implied/a.md`]: "644 a\n",
});

/** Repos with the home that each starts from, and the home that chezmoi 2.70 makes of it. */
export const EXTERNALS = {
  files: {
    files: (url) => ({
      ".chezmoiexternal.json": listing({
        "bin/deep/tool": file(url("/file"), { executable: true, refreshPeriod: "168h" }),
        ".secret": file(url("/file"), { private: true, readonly: true }),
        "any name": file(url("/blank"), { targetPath: "./.blank" }),
        ".second": { type: "file", urls: [url("/gone"), url("/file")] },
        ".unpacked": file(url("/file.gz"), { decompress: "gzip" }),
        ".filtered": file(url("/file"), { filter: { command: "tr", args: ["a-z", "A-Z"] } }),
        ".checked": file(url("/file"), {
          checksum: { sha256: sha256(FILE), sha512: digest("sha512"), size: 5 },
        }),
        ".ignored": file(url("/gone")),
      }),
      ".chezmoiignore": ".ignored\n",
      "private_dot_own/.chezmoiexternal.toml": `[local]
TYPE = "file"
url = "file://{{ .chezmoi.sourceDir }}/.local%20file"
`,
      ".local file": "local\n",
    }),
    result: {
      bin: "755/",
      "bin/deep": "755/",
      "bin/deep/tool": "755 file\n",
      ".secret": "400 file\n",
      ".blank": "644 \n",
      ".second": "644 file\n",
      ".unpacked": "644 file\n",
      ".filtered": "644 FILE\n",
      ".checked": "644 file\n",
      ".own": "700/",
      ".own/local": "644 local\n",
    },
  },
  modes: {
    files: (url) => ({
      ".chezmoiexternal.json": listing({
        tar: archive(url("/kit.tgz"), { executable: true }),
        zip: archive(url("/kit.zip")),
        windows: archive(url("/windows.zip"), { stripComponents: 0 }),
        dotted: archive(url("/dotted.tgz"), { exclude: ["a", "./b"] }),
        apple: archive(url("/kit.tgz"), {
          stripComponents: 0,
          include: ["kit", "*/._p*"],
          archive: { extractAppleDoubleFiles: true },
        }),
        one: archive(url("/kit.zip"), { type: "archive-file", path: "secret", executable: true }),
        link: { type: "archive-file", url: url("/kit.tgz"), path: "kit/link" },
      }),
    }),
    result: {
      ...kit("tar", "700/"),
      ...kit("zip", "755/"),
      windows: "755/",
      "windows/d": "755/",
      "windows/d/a": "644 a\n",
      "windows/d\\b": "644 b\n",
      dotted: "755/",
      "dotted/a": "644 a\n",
      apple: "755/",
      "apple/kit": "750/",
      "apple/kit/._plain": `644 ${APPLE.toString("latin1")}`,
      one: "700 secret\n",
      link: "-> plain",
    },
  },
  patterns: {
    files: (url) => ({
      ".chezmoiexternals/a.yaml": listing({
        pruned: archive(url("/small.tgz"), { exclude: ["*/doc"] }),
        both: archive(url("/small.tgz"), { include: ["*/a"], exclude: ["**/*.md"] }),
        ignored: archive(url("/small"), { format: "tar" }),
        shared: archive(url("/small.tgz"), { include: ["*/a"] }),
        spelled: { type: "archive", url: url("/small"), stripcomponents: 1, include: ["top"] },
      }),
      ".chezmoiexternals/b.json": listing({
        shared: archive(url("/small.tgz"), { include: ["*/doc/**"] }),
      }),
      ".chezmoiexternals/none.toml": "{{ if false }}[a]{{ end }}\n",
      ".chezmoiignore": "ignored/doc\n",
    }),
    result: {
      pruned: "755/",
      "pruned/a": "644 a\n",
      both: "755/",
      "both/a": "644 a\n",
      "both/doc": "755/",
      "both/doc/c": "644 c\n",
      ignored: "755/",
      "ignored/a": "644 a\n",
      ...small("shared"),
      spelled: "755/",
      "spelled/top": "755/",
    },
  },
  exact: {
    files: (url) => ({
      ".chezmoiexternal.json": listing({
        z: archive(url("/small.tgz"), { exact: true }),
        "z/doc/more/inner": archive(url("/small.tgz")),
        "parent/loose": archive(url("/small.tgz")),
      }),
      "exact_z/own": "own\n",
      "exact_parent/.keep": "",
      ".chezmoiignore": "z/cache\n",
    }),
    home: {
      "z/stray": "x",
      "z/doc/stray": "x",
      "z/cache/kept": "x",
      "z/doc/more/kept": "x",
      "z/doc/more/inner/kept": "x",
      "parent/stray": "x",
      "parent/loose/kept": "x",
    },
    result: {
      ...small("z"),
      "z/own": "644 own\n",
      "z/cache": "755/",
      "z/cache/kept": "644 x",
      "z/doc/more": "755/",
      "z/doc/more/kept": "644 x",
      ...small("z/doc/more/inner"),
      "z/doc/more/inner/kept": "644 x",
      parent: "755/",
      ...small("parent/loose"),
      "parent/loose/kept": "644 x",
    },
  },
};
