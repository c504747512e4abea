import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const MIB = 1024 * 1024;

/** The kernel ends a dot that takes 10 s of processor time or `kib`; V8, one with 256 MiB of heap. */
const cappedAt = (kib) => ({
  through: ["sh", "-c", `ulimit -t 10; ulimit -d ${kib}; exec "$@"`, "sh"],
  env: { NODE_OPTIONS: "--max-old-space-size=256" },
});
const capped = cappedAt(1024 * 1024);

function sparse(folder, name, size) {
  folder.write(name, "");
  fs.truncateSync(folder.path(name), size);
}

async function expectRefusal(laptop, line, cause, options = {}) {
  const { exit, stdout, stderr } = await laptop.dot(line, { ...capped, ...options });
  expect(stdout + stderr).toMatch(cause);
  expect(stdout + stderr).not.toMatch(/this is a bug|\n\s+at /);
  expect([1, 2]).toContain(exit);
}

test("a file over 100 MiB is neither tracked, overwritten nor deleted", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { "dot.yaml": "", ".a": "a\n", ".b": "b\n" });
  await laptop.ok("apply");
  repo.remove(".b");
  repo.write(".d", "a file where a directory is\n");
  const names = ["~/.a", "~/.b", "~/.c", "~/.d/huge"];
  for (const name of names) sparse(laptop, name, 8192 * MIB);

  for (const line of [
    "track ~/.c",
    "apply --force",
    "clean --force",
    "untrack --delete ~/.a",
    "undo --force",
  ]) {
    await expectRefusal(laptop, line, /limit of 100 MiB/);
  }
  for (const name of names) expect(laptop.lstat(name).size).toBe(8192 * MIB);
});

test("a file of 100 MiB is kept and brought back", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".a": "a\n" });
  sparse(laptop, "~/.a", 100 * MIB);
  await laptop.ok("apply --force", capped);
  await laptop.ok("undo", capped);
  expect(laptop.lstat("~/.a").size).toBe(100 * MIB);
});

const doubling = (n) => `  l${n + 1}: &l${n + 1} [*l${n}, *l${n}]\n`;
const levels = (count, line) => [...Array(count).keys()].map(line).join("");

test.each([
  ["over 8 MiB", "#".repeat(8 * MIB + 1), /limit of 8 MiB/],
  ["with aliases of aliases", `vars:\n  l0: &l0 [x]\n${levels(40, doubling)}`, /aliases/],
  ["with a million brackets", `vars: { a: ${"[".repeat(1e6)}`, /nest/],
  ["indented 1,000 deep", levels(1000, (n) => `${" ".repeat(n)}vars:\n`), /nest/],
  ["with lists 100,000 deep", `ignore:\n${"- ".repeat(1e5)}x`, /nest/],
])("a manifest %s is refused", async (_, manifest, cause) => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { ".a": "a\n" });
  repo.write("dot.yaml", manifest);
  await expectRefusal(laptop, "apply", cause);
});

const loop = (body) => `{%@@ for i in range(9999) @@%}${body}{%@@ endfor @@%}`;

test.each([
  ["endless work", loop(loop(loop("")))],
  ["endless output", loop(loop("x".repeat(10_000)))],
  ["a huge string", '{{@@ "x" * 99999 * 99999 @@}}'],
  [
    "a string that doubles",
    `{%@@ set n = namespace(s="x") @@%}${loop("{%@@ set n.s = n.s ~ n.s @@%}")}`,
  ],
  ["itself as an include", '{%@@ include ".a" @@%}'],
  ["brackets 100,000 deep", `{{@@ ${"(".repeat(1e5)}1${")".repeat(1e5)} @@}}`],
])("a template with %s is an error for that file alone", async (_, template) => {
  const laptop = await machine();
  const manifest = "files:\n  ~/.a: { template: true }\n  ~/.b: { template: true }\n";
  const repo = await laptop.addRepo("dots", { "dot.yaml": manifest, ".b": "{{@@ 1 + 1 @@}}" });
  repo.write(".a", template);
  await expectRefusal(laptop, "apply", /skipped +~\/\.a/);
  expect([laptop.exists("~/.a"), laptop.read("~/.b")]).toEqual([false, "2"]);
});

test.runIf(process.platform === "linux")("a template that uses up the memory says so", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "dot.yaml": "files:\n  ~/.a: { template: true }\n",
    ".a": loop(loop("x".repeat(10_000))),
  });
  const idle = execFileSync(process.execPath, ["-p", "fs.readFileSync('/proc/self/status') + ''"]);
  const kib = Number(/VmData:\s*(\d+)/.exec(idle)[1]) + 300 * 1024;
  await expectRefusal(laptop, "apply", /skipped +~\/\.a: .*lack of memory/, cappedAt(kib));
  expect(laptop.exists("~/.a")).toBe(false);
});

test("a host state over 32 MiB, or nested without end, is refused", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".a": "a\n" });
  sparse(laptop, "~/state.json", 8192 * MIB);
  await expectRefusal(laptop, "hosts import ~/state.json", /32 MiB/);
  await expectRefusal(laptop, "hosts import -", /32 MiB/, { input: Buffer.alloc(33 * MIB, " ") });
  await expectRefusal(laptop, "hosts import -", /not a valid host state/, {
    input: "[".repeat(1e6),
  });
});
