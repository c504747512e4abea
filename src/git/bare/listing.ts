import { type Problem, toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { readOnlyGit, type Trust } from "../checkout.js";
import type { Git } from "../git.js";
import {
  diffTrees,
  emptyTree,
  GITLINK,
  type Item,
  listTree,
  resolveCommit,
  sameItem,
} from "../objects.js";
import { readIndex } from "../pending.js";
import { GitSettings } from "../settings.js";
import { holdsObject, lookAtName } from "../working-tree.js";
import { Contents, type ListedItem } from "./contents.js";
import { hasIndex } from "./index-file.js";
import { allPulled, type PulledChange, type PulledChanges, pullOf, readPulled } from "./pulled.js";

/** What git has of a bare repo's files. It is JSON, and depends on no file of the work tree. */
export interface Listing {
  readonly files: readonly ListedFile[];
  readonly submodules: readonly string[];
  /** The names that a pull of dot's has dropped. */
  readonly dropped: readonly string[];
  /** Whether git heeds the executable bit here. */
  readonly seesModes: boolean;
}

export interface ListedFile {
  readonly name: string;
  readonly staged?: ListedItem | undefined;
  /** Left out where HEAD has the same as the index, and null where it has nothing. */
  readonly committed?: ListedItem | null | undefined;
  /** Set if a pull of dot's brought this version: the one before it, or null. */
  readonly beforePull?: ListedItem | null | undefined;
  /** It is marked `skip-worktree` or `assume-unchanged`. */
  readonly isMarked?: true | undefined;
  /** Why its content cannot be told. */
  readonly problem?: Problem | undefined;
}

export interface ListOptions {
  /** An earlier listing, whose objects need not be read again. */
  readonly earlier?: Listing | undefined;
  /** Lists the repo as it would be after a pull of this commit or tree. */
  readonly afterPull?: string | undefined;
}

/** Lists the index and HEAD. It never lists the work tree, which is all of home. */
export function listBareRepo(top: Path, trust: Trust, options: ListOptions): Listing {
  const git = readOnlyGit(top);
  const { committed, staged, marked, pulled } = readSides(git, options.afterPull);
  const pulledAt = (name: string): PulledChange | undefined =>
    sameItem(committed.get(name), staged.get(name))
      ? pullOf(pulled, name, committed.get(name))
      : undefined;
  const names = [...staged].flatMap(([name, { mode }]) => (mode === GITLINK ? [] : name));
  const contents = new Contents(top, trust, names, dueAttributes(top, staged, pulledAt));
  const describe = contents.describer(
    names.flatMap((name) => [staged.get(name), committed.get(name), pulledAt(name)?.before]),
    options.earlier?.files.flatMap((it) => [it.staged, it.committed, it.beforePull]) ?? [],
  );
  const toFile = (name: string): ListedFile => {
    const [item, head, change] = [staged.get(name), committed.get(name), pulledAt(name)];
    const isMarked = marked.has(name) || undefined;
    try {
      return {
        name,
        isMarked,
        staged: describe(name, item) ?? undefined,
        committed: sameItem(item, head) ? undefined : describe(name, head),
        beforePull: change && describe(name, change.before),
      };
    } catch (error) {
      return { name, isMarked, problem: toProblem(error) };
    }
  };
  const settings = new GitSettings(top);
  return {
    files: names.map(toFile),
    submodules: [...staged].flatMap(([name, { mode }]) =>
      mode === GITLINK && !marked.has(name) ? name : [],
    ),
    dropped: [...pulled.keys()].filter((name) => !staged.has(name) && pulledAt(name)),
    seesModes: !settings.get("core.filemode", "repo") || settings.isOn("core.filemode", "repo"),
  };
}

/** The staged `.gitattributes` files, if the work tree is behind with one: they say how git stores the rest. */
function dueAttributes(
  top: Path,
  staged: ReadonlyMap<string, Item>,
  pulledAt: (name: string) => PulledChange | undefined,
): Map<string, Item> | undefined {
  const attributes = [...staged].filter(([name]) => /(?:^|\/)\.gitattributes$/.test(name));
  const isBehind = attributes.some(([name]) => {
    const before = pulledAt(name)?.before;
    return !lookAtName(top, name) || (before && holdsObject(top, name, before));
  });
  return isBehind ? new Map(attributes) : undefined;
}

interface Sides {
  readonly committed: Map<string, Item>;
  readonly staged: Map<string, Item>;
  readonly marked: ReadonlySet<string>;
  readonly pulled: PulledChanges;
}

function readSides(git: Git, afterPull: string | undefined): Sides {
  const head = resolveCommit(git, "HEAD");
  const committed = head ? listTree(git, head) : new Map<string, Item>();
  if (!hasIndex(git.directory)) {
    // As after `git clone --bare`, no file has been checked out.
    const all = afterPull ? listTree(git, afterPull) : committed;
    return { committed: all, staged: all, marked: new Set(), pulled: allPulled(all) };
  }
  const { files, gitlinks, skipped, assumed } = readIndex(git);
  const staged = new Map(files);
  for (const [name, object] of gitlinks) staged.set(name, { mode: GITLINK, object });
  const pulled = readPulled(git.directory);
  for (const [name, change] of afterPull
    ? diffTrees(git, head ?? emptyTree(afterPull), afterPull)
    : []) {
    pulled.set(name, [change]);
    for (const side of [committed, staged]) {
      if (change.after) side.set(name, change.after);
      else side.delete(name);
    }
  }
  return { committed, staged, marked: new Set([...skipped, ...assumed]), pulled };
}
