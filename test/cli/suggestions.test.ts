import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { dotInShell, machine } from "../support/machine.js";

const NAME = "it's a $(touch ran) file";
const [FILE, SOURCE] = [`~/.c/${NAME}`, `.c/${NAME}`];

/** Each makes one file drift, in a home where `~/.c` is tracked whole. */
const DRIFTS = {
  modified: (host) => host.write(FILE, "A\nb\nc\n"),
  "modified through a link": async (host) => {
    await host.ok(["track", "--method", "symlink", FILE]);
    host.write(FILE, "A\nb\nc\n");
  },
  outdated: (host) => host.repo.write(SOURCE, "a\nb\nC\n"),
  conflict: (host) => [DRIFTS.modified, DRIFTS.outdated].map((make) => make(host)),
  "conflict with a directory": (host) => [host.remove(FILE), host.write(`${FILE}/inner`, "kept")],
  "conflict with a link": (host) => [
    host.remove(FILE),
    host.symlink(FILE, "other"),
    DRIFTS.outdated(host),
  ],
  new: (host) => host.repo.write(`${SOURCE} 2`, "new"),
  missing: (host) => host.remove(FILE),
  unlinked: (host) => [host.remove(FILE), host.symlink(FILE, host.repo.path(SOURCE))],
  "mode changed here": (host) => host.chmod(FILE, 0o600),
  "mode changed in the repo": (host) => host.repo.chmod(SOURCE, 0o755),
  leftover: (host) => host.repo.remove(SOURCE),
  "leftover with an edit": (host) => [host.repo.remove(SOURCE), DRIFTS.modified(host)],
  orphan: (host) => host.write(`${FILE} 2`, "stray"),
};

/** Runs a suggested command as if it were pasted into a shell. */
function paste(host, command) {
  const line = `dot() { ${dotInShell} "$@"; }; ${command}`;
  return execFileSync("sh", ["-c", line], {
    env: host.env,
    cwd: host.home,
    encoding: "utf8",
    stdio: "pipe",
  });
}

async function drifted(make) {
  const host = await machine({ [FILE]: "a\nb\nc\n", "~/.c/other": "" });
  await host.ok("track ~/.c");
  await make(host);
  return host;
}

test.each(Object.keys(DRIFTS))("each suggestion that drift offers settles: %s", async (name) => {
  const first = await drifted(DRIFTS[name]);
  const { stdout } = await first.dot("drift");
  const suggestions = [...stdout.matchAll(/^ {2}(dot .*?) {2,}\S/gm)]
    .map(([, command]) => command)
    .filter((it) => it !== "dot sync");
  const [[path, state]] = Object.entries(await first.states());
  expect([state, suggestions.length > 0]).toEqual([name.split(" ")[0], true]);

  for (const [index, suggestion] of suggestions.entries()) {
    const host = index === 0 ? first : await drifted(DRIFTS[name]);
    paste(
      host,
      suggestion.replace("<file>", () => `~/'${path.slice(2).replaceAll("'", "'\\''")}'`),
    );
    expect(await host.states(), suggestion).toEqual({});
    if (name.endsWith("directory") && suggestion.includes("save"))
      expect(host.repo.read(`${SOURCE}/inner`)).toBe("kept");
  }
});

test("a command in a hint can be pasted, whatever the file is called", async () => {
  const host = await machine({ [FILE]: "a" });
  const commandIn = (hint) => /`(dot [^`]*)`/.exec(hint)[1];

  paste(host, commandIn((await host.json(["why", FILE])).error.hint));
  host.remove(FILE);
  paste(host, commandIn((await host.json(["save", FILE])).skipped[0].hint));
  expect([host.repo.exists(SOURCE), host.exists("ran")]).toEqual([false, false]);
});

test("every value in a suggested command is quoted", () => {
  const sources = fs.readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
  // These hold only dot's own words and numbers, or a value that is quoted already.
  const safe =
    /^(?:shell(?:Path|Word)\(|printable\(|(?:id|near\w*|ids\.join.*|format|manager|operation|repo\.layout|reversed\.id|which)$)/;
  const commandNames = [
    "cli/parse-arguments.ts: name",
    "cli/parse-arguments.ts: command",
    "cli/compat/unknown-command.ts: name",
  ];
  const bare = sources.flatMap((name) => {
    const commands =
      fs.readFileSync(`src/${name}`, "utf8").match(/\\`(?:dot|git|chmod|sudo) (?:(?!\\`).)*/g) ??
      [];
    return commands.flatMap((command) =>
      [...command.matchAll(/\$\{([^}]*)\}/g)].flatMap(([, code]) =>
        safe.test(code) ? [] : `${name}: ${code}`,
      ),
    );
  });
  expect(bare.filter((it) => !commandNames.includes(it))).toEqual([]);
});
