import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { MAX_MEMBERS, MAX_UNPACKED_SIZE } from "../../../src/downloads/limits.js";
import { MIB } from "../../../src/model/limits.js";
import { fixture, tar, tarGz, zip } from "../../support/downloads.js";
import { host, modeOf, served } from "./host.js";

const TOP = {
  "top/a": "text\n",
  "top/bin/link": "-> ../a",
  "top/bin/run": "echo hi\n",
  "top/ü": "umlaut\n",
};
const COMPRESSED = ["xz", "bz2", "zst"].flatMap((it) => [`top.tar.${it}`, `two-streams.tar.${it}`]);

const unpacked = async (bytes) => host().fetch(await served(bytes));

/** The error for an archive, of which nothing may be left. */
async function refusal(bytes) {
  const laptop = host();
  const error = await laptop.failure(await served(bytes));
  expect(laptop.names()).toEqual([]);
  return `${error.code}: ${error.message}`;
}

describe("formats", () => {
  test.each([...COMPRESSED, "top.zip", "zip64.zip"])("%s", async (name) => {
    const { tree, root } = await unpacked(fixture(name));

    expect(tree).toEqual(TOP);
    expect([modeOf(root, "top/a"), modeOf(root, "top/bin/run")]).toEqual([0o644, 0o755]);
  });

  test.each(["pax", "gnutar", "ustar", "v7"])(
    "tar's own %s format, with a hard link",
    async (format) => {
      const long = format === "v7" ? "short" : `${"d".repeat(90)}/${"ü".repeat(40)}`;
      const folder = host().home.fill({ [long]: "long", a: "text" });
      fs.linkSync(folder.path("a"), folder.path("b"));
      const isGnu = execFileSync("tar", ["--version"]).includes("GNU");
      const args = [
        `--format=${isGnu ? format.replace("gnutar", "gnu") : format}`,
        "-cf",
        "-",
        ".",
      ];
      const env = { ...process.env, COPYFILE_DISABLE: "1" };
      const { tree, root } = await unpacked(execFileSync("tar", args, { cwd: folder.path(), env }));

      expect(tree).toEqual({ [long]: "long", a: "text", b: "text" });
      expect(fs.statSync(`${root}/b`).nlink).toBe(1);
    },
  );

  test("gzip in two streams, with padding after them", async () => {
    const plain = tar({ a: "x".repeat(300_000), b: "", c: "end" });
    const parts = [plain.subarray(0, 700), plain.subarray(700)].map((part) => gzipSync(part));
    const { tree } = await unpacked(Buffer.concat([...parts, Buffer.alloc(512)]));

    expect(tree).toEqual({ a: "x".repeat(300_000), b: "", c: "end" });
  });

  test("a zip from Windows", async () => {
    const { tree } = await unpacked(zip({ "top\\": "", "top\\a": "text" }, { windows: true }));

    expect(tree).toEqual({ "top/a": "text" });
  });

  test("a later member replaces an earlier one, and a hard link keeps what it was linked to", async () => {
    const members = [
      ["a", "x".repeat(300_000)],
      ["a", "old"],
      ["b", { hardlink: "./a" }],
      ["a", "new"],
    ];

    expect((await unpacked(tarGz(members))).tree).toEqual({ a: "new", b: "old" });
  });

  test("devices, git's files and names that are not UTF-8 are skipped with a note", async () => {
    const { tree, notes } = await unpacked(
      tarGz([
        ["top/.gitignore", "kept"],
        ["top/.git/config", "x".repeat(300_000)],
        ["top/.GIT/HEAD", ""],
        ["fifo", { type: "6" }],
        [Buffer.from("caf\xe9", "latin1"), ""],
      ]),
    );

    expect(tree).toEqual({ "top/.gitignore": "kept" });
    expect(notes).toEqual([
      `skipped "top/.git", "top/.GIT": git's own files are not unpacked`,
      'skipped "fifo": devices and FIFOs are not unpacked',
      'skipped "caf\ufffd": names that are not UTF-8 are not unpacked',
    ]);
  });
});

describe.each([
  ["tar", tarGz],
  ["zip", zip],
])("a %s stays in its directory", (_, pack) => {
  const link = { symlink: "../.." };
  test.each([
    [[["../a", ""]], "leads out of"],
    [[["top/../../a", ""]], "leads out of"],
    [[["/nothing/a", ""]], "leads out of"],
    [
      [
        ["l", link],
        ["l/a", ""],
      ],
      "through a symlink",
    ],
    [
      [
        ["l", link],
        ["./l", "text"],
      ],
      "through a symlink",
    ],
    [
      [
        ["l", link],
        ["L/a", ""],
      ],
      "through a symlink",
    ],
    [
      [
        ["é", link],
        ["e\u0301", ""],
      ],
      "through a symlink",
    ],
    [
      [
        ["l/a", ""],
        ["L", link],
      ],
      "both a symlink and a directory",
    ],
    [
      [
        ["a", ""],
        ["a/b", ""],
      ],
      "both a file and a directory",
    ],
    [[["l", { symlink: "" }]], "a symlink without a path"],
    [[["n".repeat(300), ""]], "too long a name"],
  ])("%j is refused", async (members, cause) => {
    expect(await refusal(pack(members))).toMatch(new RegExp(`^bad-archive: .*${cause}`));
  });

  test("a symlink is kept as it is, and not followed", async () => {
    expect((await unpacked(pack({ l: link }))).tree).toEqual({ l: "-> ../.." });
  });

  test("a declared size over the limit is refused", async () => {
    expect(await refusal(pack({ a: { content: "x", size: MAX_UNPACKED_SIZE + 1 } }))).toMatch(
      /^too-large/,
    );
  });

  test("too many members are refused", async () => {
    const members = Array.from({ length: MAX_MEMBERS + 1 }, (_, at) => [`${at}/`, ""]);

    expect(await refusal(pack(members))).toMatch(/^too-many/);
  });
});

test.each(["../a", "/nothing", "missing"])("a hard link to %s is refused", async (hardlink) => {
  expect(await refusal(tarGz({ a: "", b: { hardlink } }))).toContain(
    "a hard link to something outside",
  );
});

test.each(["..\\a", "C:\\a"])("the zip member %s is refused", async (name) => {
  expect(await refusal(zip({ [name]: "" }, { windows: true }))).toContain("leads out of");
});

describe("limits", () => {
  test("directories that are only implied count", async () => {
    const members = Array.from({ length: 200 }, (_, at) => [`${at}/${"d/".repeat(300)}a`, ""]);

    expect(await refusal(tarGz(members))).toMatch(/^too-many/);
  });

  test("the copies that hard links become count", async () => {
    const links = Array.from({ length: 2048 }, (_, at) => [`${at}`, { hardlink: "a" }]);

    expect(await refusal(tarGz([["a", Buffer.alloc(MIB)], ...links]))).toMatch(/^too-large/);
  });

  test("bzip2 that grows too much is refused before it reaches the size limit", async () => {
    expect(await refusal(fixture("zeros.tar.bz2"))).toMatch(/^too-large: .*times its size/);
  });

  test("endless padding is refused", async () => {
    const padding = Array(100).fill(gzipSync(Buffer.alloc(MIB)));

    expect(await refusal(Buffer.concat([tarGz({ a: "" }), ...padding]))).toMatch(/^too-large/);
  });

  test("a zip member that is larger than it declares is refused", async () => {
    expect(await refusal(zip({ a: { content: Buffer.alloc(MIB), size: 9 } }))).toMatch(
      /^bad-archive/,
    );
  });
});

describe("damage", () => {
  const whole = { "top.tar.gz": tarGz({ a: "text" }), "top.zip": zip({ a: "text ".repeat(9) }) };
  for (const name of COMPRESSED) whole[name] = fixture(name);

  test.each(Object.keys(whole))("%s is refused if it is cut off or changed", async (name) => {
    const bytes = whole[name];
    const changed = Buffer.from(bytes);
    changed[name === "top.zip" ? 33 : bytes.length >> 2] ^= 0x55;

    for (const damaged of [bytes.subarray(0, -3), bytes.subarray(0, bytes.length >> 2), changed]) {
      expect(await refusal(damaged)).toMatch(/^bad-archive/);
    }
  });

  test.each([514, 1024, 1100])("a plain tar that ends after %i bytes is refused", async (end) => {
    expect(await refusal(tar({ a: "one", b: "two" }).subarray(0, end))).toContain("cut off");
  });

  test.each([
    ["", "it is not a tar or zip archive"],
    [gzipSync("text"), "it is compressed, but holds no tar archive"],
    [fixture("sha256.tar.xz"), "cannot read xz with a SHA-256 check"],
    [fixture("encrypted.zip"), "is encrypted"],
    [tar({ a: { type: "S" } }), "is sparse"],
  ])("what dot cannot unpack is named (%#)", async (bytes, cause) => {
    expect(await refusal(bytes)).toContain(cause);
  });
});
