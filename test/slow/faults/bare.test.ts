import { expect, test } from "vitest";
import { effort } from "../../support/effort.js";
import { twoBareHomes, withProgram } from "../../support/repos/bare.js";

const FILES = { ".a": "1\n2\n3\n4\n5\n", ".b": "b\n", ".c": "c\n", "README.md": "" };

/** After which of git's commands, and which time, dot is killed. */
const POINTS = [
  ["commit", 1],
  ["update-index -z --index-info", 2],
  ["update-ref -m dot:", 1],
  ...Array.from({ length: effort > 1 ? 130 : 0 }, (_, at) => ["", at + 1]),
];

test.each(POINTS)("a sync that is killed after `git %s` %d loses nothing", async (words, count) => {
  const [a, b] = await twoBareHomes(FILES);
  a.host.fill({ "~/.a": "one\n2\n3\n4\n5\n", "~/.b": "theirs\n", "~/README.md": "theirs\n" });
  await a.host.ok("sync");
  b.git("sparse-checkout", "set", "--no-cone", "/*", "!/README.md");
  b.host.fill({ "~/.a": "1\n2\n3\n4\nfive\n", "~/.c": "ours\n" });
  withProgram(
    b.host,
    "git",
    `PATH=\${PATH#*:} git "$@"; status=$?
     case "$*" in "${words}"*) [ -n "$KILLS" ] && echo >> ~/../count && [ $(wc -l < ~/../count) = ${count} ] && kill -9 $PPID; esac
     exit $status`,
  );
  const { signal } = await b.host.start("sync", { env: { KILLS: "1" } }).done;
  if (words) expect(signal).toBe("SIGKILL");

  await b.host.ok("sync");
  await a.host.ok("sync");
  for (const { host, status } of [a, b]) {
    const texts = [".a", ".b", ".c"].map((it) => host.read(it));
    expect([...texts, status()]).toEqual(["one\n2\n3\n4\nfive\n", "theirs\n", "ours\n", ""]);
  }
  expect([a.host.read("README.md"), b.host.exists("README.md")]).toEqual(["theirs\n", false]);
});
