import { DotError } from "../model/errors.js";
import { nameOf } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { guardFromHooks } from "./hook-guard.js";
import { bareRepoOf } from "./known-repos.js";
import { quoteFailure, TIMEOUT_HINT } from "./messages.js";
import { formerSpellingsAmong } from "./name-spellings.js";
import {
  diffIndex,
  diffTrees,
  emptyTree,
  type Items,
  isFile,
  resolveCommit,
  ScratchIndex,
  setIndexItems,
  sideOf,
  type TreeDiff,
} from "./objects.js";
import { joinRecords } from "./records.js";
import { lookAtName, readName } from "./working-tree.js";

const NAMED_IN_SUBJECT = 3;
const NAMED_IN_BODY = 200;

export interface CommitRequest {
  /** These files are committed as the working tree has them. */
  readonly names: readonly string[];
  /** These are committed as given, whatever the working tree has. */
  readonly items: Items;
  readonly host: string;
  /** By default the message names the host and the files. */
  readonly message: string | undefined;
  /** Lines for the end of the message. */
  trailers(changes: TreeDiff): string[];
}

/**
 * Commits these files and no others, and returns those that had changed. The commit is built in an
 * index of its own, so whatever the user has staged stays staged. The caller holds the lock.
 */
export async function commitFiles(checkout: Checkout, request: CommitRequest): Promise<string[]> {
  const { git } = checkout;
  const head = resolveCommit(git, "HEAD");
  const base = head ?? git.run(["hash-object", "-t", "tree", "--stdin"]);
  const scratch = new ScratchIndex(git, head);
  try {
    // In a bare repo, what a kill after the commit leaves in the index would pass for the user's work.
    if (bareRepoOf(checkout.top)) await stage(checkout, git, request.names);
    await stage(checkout, scratch.git, request.names);
    setIndexItems(scratch.git, request.items, base);
    const changes = withoutFalseChanges(checkout, scratch.git, diffIndex(scratch.git, base), base);
    if (changes.size > 0) {
      const trailers = request.trailers(changes).map((line) => `\n${line}\n`);
      const text = request.message ?? messageFor([...changes.keys()], request.host);
      const message = `${text.trimEnd()}\n${trailers.join("")}`;
      await guardFromHooks(checkout, scratch.git, head, () =>
        runCommit(checkout, scratch.git, message, request.host),
      );
    }
    // A hook may have added files to the commit, or changed them.
    const committed = changes.size > 0 ? diffTrees(git, base, "HEAD") : changes;
    const staged = diffIndex(git, resolveCommit(git, "HEAD") ?? emptyTree(base));
    const own = new Set([...request.names, ...committed.keys()]);
    const stale = [...sideOf(staged, "before")].filter(([name]) => own.has(name));
    setIndexItems(git, new Map(stale), base);
    git.attempt(["update-index", "-q", "--refresh"]);
    return [...changes.keys()];
  } finally {
    scratch.remove();
  }
}

/** Stages files with `update-index`, which ignores every `.gitignore` and nested `.git`. */
async function stage({ top }: Checkout, git: Git, names: readonly string[]): Promise<void> {
  const isGone = (name: string): boolean =>
    !lookAtName(top, name) ||
    (lookAtName(top, name)?.isDirectory() === true && !lookAtName(top, `${name}/.git`));
  const gone = new Set([...names.filter(isGone), ...formerSpellingsAmong(top, names)]);
  const steps = [
    [["--force-remove"], [...gone]],
    [["--add", "--replace"], names.filter((name) => !gone.has(name))],
  ] as const;
  for (const [flags, list] of steps.filter(([, list]) => list.length > 0)) {
    const args = ["update-index", "--verbose", ...flags, "-z", "--stdin"];
    const exit = await withPrivateUmask(() => git.stream(args, { input: joinRecords(list) }));
    if (!exit.ok) throw commitFailed(top, quoteFailure(exit), exit.timedOut);
  }
}

/** A filter that stores the same content differently each time must not make it look changed. */
function withoutFalseChanges(
  { top, filters }: Checkout,
  scratch: Git,
  changes: TreeDiff,
  like: string,
): TreeDiff {
  const edited = [...changes].filter(([, { before, after }]) => before?.mode === after?.mode);
  const same = [...filters.among(edited.map(([name]) => name))].filter(([name]) => {
    const { before, after } = changes.get(name) ?? {};
    try {
      if (!isFile(before) || !readName(top, name)?.equals(filters.readContent(name, before)))
        return false;
      // A file that has only now come under its filter is still stored in clear, and has changed.
      return filters.store(name, filters.readContent(name, before)) !== after?.object;
    } catch {
      return false;
    }
  });
  const names = new Set(same.map(([name]) => name));
  setIndexItems(
    scratch,
    new Map([...names].map((name) => [name, changes.get(name)?.before])),
    like,
  );
  return new Map([...changes].filter(([name]) => !names.has(name)));
}

async function runCommit(
  checkout: Checkout,
  scratch: Git,
  message: string,
  host: string,
): Promise<void> {
  const args = ["commit", "--quiet", "--cleanup=whitespace", "--file=-"];
  const policy = checkout.settings.get("i18n.commitencoding")
    ? { "i18n.commitEncoding": "UTF-8" }
    : undefined;
  const exit = await scratch.asUser(args, {
    input: message,
    env: identity(checkout, host),
    policy,
  });
  if (!exit.ok) throw commitFailed(checkout.top, quoteFailure(exit), exit.timedOut);
}

/** Commits an existing tree. The commit is signed if the user signs their commits. */
export async function commitTree(
  checkout: Checkout,
  tree: string,
  parents: readonly string[],
  message: string,
  host: string,
): Promise<string> {
  const signing = checkout.settings.isOn("commit.gpgsign") ? ["-S"] : [];
  const args = ["commit-tree", ...parents.flatMap((it) => ["-p", it]), ...signing, tree];
  const exit = await checkout.git.stream(args, {
    input: `${message}\n`,
    env: identity(checkout, host),
    config: { "i18n.commitEncoding": "UTF-8" },
  });
  if (exit.ok) return exit.stdout.toString().trim();
  throw commitFailed(checkout.top, quoteFailure(exit), exit.timedOut);
}

/**
 * If git does not know who the user is, the commit is made in the host's name. No config is
 * written.
 */
function identity({ git, settings }: Checkout, host: string): Record<string, string> {
  if (["AUTHOR", "COMMITTER"].every((who) => git.attempt(["var", `GIT_${who}_IDENT`]).ok))
    return {};
  const name = settings.get("user.name") || `dot on ${host}`;
  const email = settings.get("user.email") || `dot@${host}`;
  return {
    GIT_AUTHOR_NAME: name,
    GIT_AUTHOR_EMAIL: email,
    GIT_COMMITTER_NAME: name,
    GIT_COMMITTER_EMAIL: email,
  };
}

function commitFailed(top: string, cause: string, timedOut: boolean): DotError {
  const hint = timedOut ? TIMEOUT_HINT : "your edits are kept; fix that, then run `dot sync`";
  return new DotError("git", `git commit failed in ${top}: ${cause}`, hint);
}

function messageFor(names: readonly string[], host: string): string {
  const shown = names.slice(0, NAMED_IN_BODY).map(quoted);
  const some = names.slice(0, NAMED_IN_SUBJECT).map((name) => quoted(nameOf(name)));
  const more = (count: number): string =>
    names.length > count ? ` and ${names.length - count} more` : "";
  const subject = `${host}: update ${some.join(", ")}${more(NAMED_IN_SUBJECT)}`;
  return `${subject}\n\n${shown.join("\n")}${more(NAMED_IN_BODY)}\n`;
}

function quoted(name: string): string {
  return /\p{Cc}/u.test(name) ? JSON.stringify(name) : name;
}
