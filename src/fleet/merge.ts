import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { isCheckout } from "./checkout.js";
import { withIdentity, withScratchIndex } from "./commit.js";
import { complaintOf, Git, joinRecords, splitRecords } from "./git.js";
import { GITLINK } from "./objects.js";

export type Side = "ours" | "theirs";

/** Merges one file by its structure; undefined if the two sides really clash. */
export type FileMerger = (
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
  prefer?: Side,
) => Buffer | undefined;

export interface MergeOptions {
  readonly host: string;
  /** Whose file wins where both changed the same lines. Without it, that is a conflict. */
  readonly prefer?: Side | undefined;
  /** Asked about each file that both sides changed, by its real path. */
  mergerFor(path: Path): FileMerger | undefined;
}

export type Merge = { readonly commit: string } | { readonly conflicts: readonly string[] };

/** A file in a commit. */
interface Item {
  readonly mode: string;
  readonly object: string;
}

/** Names pass through here as Latin-1, byte for byte, as not every name in git is UTF-8. */
type Items = Map<string, Item | undefined>;

/**
 * Merges two commits among git's objects alone. The working tree may be linked into home, so it
 * only ever moves from one finished commit to another, and never holds a conflict marker.
 */
export function mergeCommits(git: Git, ours: string, theirs: string, options: MergeOptions): Merge {
  const { tree, conflicts } = mergeTrees(git, ours, theirs);
  const sides = { ours: itemsOf(git, ours), theirs: itemsOf(git, theirs) };
  const base = itemsOf(git, git.ask(["merge-base", ours, theirs]));
  const settled: Items = new Map();

  for (const [name, mine] of sides.ours) {
    const [old, other] = [base.get(name), sides.theirs.get(name)];
    if (!mine || !other || new Set([old?.object, mine.object, other.object]).size < 3) continue;
    const path = joinPath(git.directory, readable(name));
    const merger = options.mergerFor(path);
    if (!merger && mine.mode !== GITLINK) continue;
    const object = merger
      ? mergeBlobs(git, merger, [old, mine, other], options.prefer)
      : laterCommit(path, mine.object, other.object);
    if (object) settled.set(name, { ...mine, object });
    else conflicts.add(name);
  }

  // Where a file meets a directory, git moves the file aside to `name~<commit>`.
  const original = (name: string): string => name.replace(`~${ours}`, "").replace(`~${theirs}`, "");
  const open = [...conflicts].filter((name) => !settled.has(name));
  if (options.prefer) {
    for (const name of [...open, ...open.map(original)]) {
      settled.set(name, sides[options.prefer].get(name));
    }
  } else if (open.length > 0) {
    return { conflicts: [...new Set(open.map(original))].map(readable) };
  }

  const signed = git.ask(["config", "--type=bool", "commit.gpgSign"]) === "true";
  const commit = withIdentity(git, options.host).run([
    ...["commit-tree", "-p", ours, "-p", theirs, "-m", `${options.host}: merge`],
    ...(signed ? ["-S"] : []),
    amendTree(git, tree, settled),
  ]);
  return { commit };
}

function mergeTrees(
  git: Git,
  ours: string,
  theirs: string,
): { tree: string; conflicts: Set<string> } {
  const flags = ["--write-tree", "-z", "--name-only", "--no-messages"];
  const result = git.attempt(
    ["merge-tree", ...flags, "--allow-unrelated-histories", ours, theirs],
    { config: { "merge.directoryRenames": "false", "merge.renormalize": "false" } },
  );
  const [tree, ...conflicts] = splitRecords(result.stdout.toString("latin1"));
  if (tree && (result.ok || conflicts.length > 0)) return { tree, conflicts: new Set(conflicts) };
  throw new DotError(
    "merge",
    `git could not merge ${git.directory} with its remote: ${complaintOf(result)}`,
    `this needs git 2.38 or later; or run \`git -C ${git.directory} pull --no-rebase\` yourself`,
  );
}

function itemsOf(git: Git, commit: string | undefined): Items {
  const listing = commit ? git.bytes(["ls-tree", "-r", "-z", commit]).toString("latin1") : "";
  return new Map(
    splitRecords(listing).map((record) => {
      const tab = record.indexOf("\t");
      const [mode = "", , object = ""] = record.slice(0, tab).split(" ");
      return [record.slice(tab + 1), { mode, object }];
    }),
  );
}

function mergeBlobs(
  git: Git,
  merger: FileMerger,
  [base, ours, theirs]: readonly (Item | undefined)[],
  prefer: Side | undefined,
): string | undefined {
  const read = (item: Item | undefined): Buffer =>
    item ? git.bytes(["cat-file", "blob", item.object]) : Buffer.alloc(0);
  const input = merger(read(base), read(ours), read(theirs), prefer);
  return input && git.run(["hash-object", "-w", "--stdin"], { input });
}

/** Of two commits of a submodule, the one that holds the other. */
function laterCommit(submodule: Path, a: string, b: string): string | undefined {
  if (!isCheckout(submodule)) return undefined;
  const base = new Git(submodule).ask(["merge-base", a, b]);
  return base === a ? b : base === b ? a : undefined;
}

function amendTree(git: Git, tree: string, items: Items): string {
  if (items.size === 0) return tree;
  const gone = { mode: "0", object: "0".repeat(tree.length) };
  const records = [...items].map(([name, item]) => {
    const { mode, object } = item ?? gone;
    return `${mode} ${object}\t${name}`;
  });
  return withScratchIndex(git, (scratch) => {
    scratch.run(["read-tree", tree]);
    scratch.run(["update-index", "-z", "--index-info"], {
      input: Buffer.from(joinRecords(records), "latin1"),
    });
    return scratch.run(["write-tree"]);
  });
}

function readable(name: string): string {
  return Buffer.from(name, "latin1").toString();
}
