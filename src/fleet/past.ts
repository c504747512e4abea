import { DotError } from "../model/errors.js";
import type { SourceChange } from "../model/fleet.js";
import { joinPath, type Path } from "../model/paths.js";
import { byCheckout, inertGit, isCheckout } from "./checkout.js";
import type { Git } from "./git.js";
import { commitOf, GITLINK, readObjects } from "./objects.js";

/** A source as one commit has it. */
export interface Committed {
  readonly commit: string;
  readonly at: number;
  readonly author: string;
  readonly subject: string;
  /** Undefined where the commit deleted it. */
  readonly content: Stored | undefined;
}

export interface Stored {
  readonly kind: "file" | "symlink";
  readonly executable: boolean;
  readonly bytes: Buffer;
}

const RAW = /:\d{6} (\d{6}) \w+ (\w+) [A-Z]\d*\0/;

/**
 * The commits that changed a source, newest first, followed across renames. One process lists
 * them, and one more reads all their bytes once any are asked for.
 */
export function commitsOf(source: Path): Committed[] {
  const place = placeOf(source);
  const format = "--format=%x00%x00%H%x00%at%x00%an%x00%s";
  const flags = ["--follow", "--raw", "--no-abbrev", "--no-ext-diff", "--no-textconv", "-z"];
  const log = place?.git.ask(["log", format, ...flags, "--", place.name]);
  if (!place || !log) return [];
  const records = [...log.matchAll(/\0\0(\w{40,64})\0(\d+)\0([^\0]*)\0([^\0]*)\0\n(:[^\0]*\0)/g)];
  const items = records.map((record) => RAW.exec(record[5] ?? "") ?? []);
  const objects = items.map(([, , object = ""]) => object);
  let blobs: (Buffer | undefined)[] | undefined;
  return records.map(([, commit = "", at, author = "", subject = ""], index) => {
    const content = stored(items[index]?.[1], commit, () => {
      blobs ??= readObjects(place.git, objects);
      return blobs[index];
    });
    return { commit, at: Number(at) * 1000, author, subject, content };
  });
}

/** A source at any revision that git understands; undefined if it understands no such thing. */
export function sourceAt(source: Path, revision: string): Committed | undefined {
  const place = placeOf(source);
  const commit = place && commitOf(place.git, revision);
  if (!place || !commit) return undefined;
  const { git, name } = place;
  // One of its own commits may know the file by an earlier name.
  const own = commitsOf(source).find((each) => each.commit === commit);
  if (own) return own;
  const details = git.run(["log", "-1", "--format=%at%x00%an%x00%s", commit, "--"]);
  const [at, author = "", subject = ""] = details.split("\0");
  const [mode, , object = ""] = git.run(["ls-tree", commit, "--", name]).split(/\s/);
  const content = stored(mode, commit, () => readObjects(git, [object])[0]);
  return { commit, at: Number(at) * 1000, author, subject, content };
}

/**
 * For each of `commits` that `head` has grown from, the files that differ since. The number of
 * processes is the same for any number of commits; each submodule that moved adds one.
 */
export function changesSince(
  top: Path,
  head: string,
  commits: readonly string[],
): Map<string, Map<Path, SourceChange>> {
  const older = new Set(commits.filter((commit) => commit !== head));
  if (older.size === 0) return new Map();
  const ancestors = inertGit(top).run(["rev-list", head, "--"]).split("\n");
  const known = ancestors.filter((commit) => older.has(commit));
  const changes = differences(
    top,
    known.map((commit) => [commit, head]),
  );
  return new Map(known.map((commit, index) => [commit, changes[index] ?? new Map()]));
}

type Pair = readonly [from: string, to: string];

function differences(top: Path, pairs: readonly Pair[]): Map<Path, SourceChange>[] {
  const changes = pairs.map(() => new Map<Path, SourceChange>());
  const submodules = new Map<Path, { pair: Pair; into: Map<Path, SourceChange> }[]>();
  const flags = ["--stdin", "-r", "-z", "--always", "--no-renames", "--ignore-submodules=none"];
  const input = pairs.map(([from, to]) => `${to} ${from}\n`).join("");
  const fields =
    inertGit(top)
      .ask(["diff-tree", ...flags], { input })
      ?.split("\0") ?? [];

  // Each pair's output opens with its commit; then come a line of modes and a name for each file.
  for (let at = 0, index = -1; at < fields.length; at++) {
    const [, mode, from = "", to = "", status] = fields[at]?.split(" ") ?? [];
    if (mode === undefined) index++;
    const into = changes[index];
    if (mode === undefined || !into) continue;
    const path = joinPath(top, fields[++at] ?? "");
    if (mode !== GITLINK) into.set(path, status === "D" ? "dropped" : "changed");
    else if (status === "M" && isCheckout(path)) {
      submodules.set(path, [...(submodules.get(path) ?? []), { pair: [from, to], into }]);
    }
  }
  for (const [path, moves] of submodules) {
    const inner = differences(
      path,
      moves.map(({ pair }) => pair),
    );
    for (const [index, { into }] of moves.entries()) {
      for (const [file, change] of inner[index] ?? []) into.set(file, change);
    }
  }
  return changes;
}

function placeOf(source: Path): { git: Git; name: string } | undefined {
  const [[top, names] = []] = byCheckout([source]);
  const [name] = names?.keys() ?? [];
  return top && name ? { git: inertGit(top), name } : undefined;
}

function stored(
  mode: string | undefined,
  commit: string,
  read: () => Buffer | undefined,
): Stored | undefined {
  if (!mode?.startsWith("1") || mode === GITLINK) return undefined;
  return {
    kind: mode === "120000" ? "symlink" : "file",
    executable: mode === "100755",
    get bytes() {
      const bytes = read();
      if (bytes) return bytes;
      const message = `git lacks the file's content at the commit ${commit.slice(0, 7)}`;
      throw new DotError("git", message, "run `git fetch`, or `git fsck`, in the repo");
    },
  };
}
