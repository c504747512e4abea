import { compareContent } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { notManaged, resolveTarget } from "../../engine/resolve-path.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo, selectedRepoName } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { findRepoCheckout, openCheckout } from "../../git/checkout.js";
import { type Incoming, previewPull } from "../../git/incoming.js";
import { requireGit } from "../../git/version.js";
import { loadLayout } from "../../layouts/registry.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted, isLinked } from "../../model/finding.js";
import { isExecutable } from "../../model/mode.js";
import { PathScope } from "../../model/path-scope.js";
import { comparePaths, isWithin, type Path, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import {
  isContent,
  modeOf,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import { realPath } from "../../system/read.js";
import { TemporaryDirectory } from "../../system/temporary-directory.js";
import { joinedPart } from "../merge/merge.js";
import { mergersFor } from "../sync/mergers.js";
import { type AfterPull, commandsOf, RecordedCommands, readAfterPull } from "./after-pull.js";
import { type Difference, type Differences, type DiffOptions, onDisk } from "./diff.js";

/** Fetches, and compares home with what a pull would make of it. No file and no branch changes. */
export async function diffIncoming(context: Context, options: DiffOptions): Promise<Differences> {
  requireGit();
  const recorded = new RecordedCommands();
  const wanted = await Wanted.read(context, { shellFor: recorded.recording });
  const { findings } = await readStatus(context, { wanted, orphans: false });
  const now = new Map(findings.filter((it) => it.entry && !it.members).map((it) => [it.path, it]));
  const { after, incoming } = await withPulledCopies(context, wanted, options.repo, recorded, now);
  const known = new Set(commandsOf(wanted));
  for (const command of after.commands.filter((it) => !known.has(it))) {
    context.reporter.note(`the pull brings ${command}`);
  }

  const asked = (options.paths ?? []).map((typed) => resolveTarget(context, wanted, typed));
  const all = [...new Set([...now.keys(), ...after.findings.keys()])].sort(comparePaths);
  const stranger = asked.find((it) => !all.some((path) => isWithin(path, it)));
  if (stranger) throw notManaged(stranger);
  const scope = new PathScope(asked);
  const repo = selectedRepoName(context, options.repo);

  const comparisons: Difference[] = [];
  const skipped = [
    ...unpreviewed(incoming, now),
    ...after.unknown.map((it) => skipFor(it.path, it.problem)),
  ];
  for (const path of all.filter((it) => scope.has(it))) {
    const [before, pulled] = [now.get(path), after.findings.get(path)];
    if (repo && (pulled ?? before)?.repo !== repo) continue;
    if (pulled?.problem) skipped.push(skipFor(path, pulled.problem));
    else if (pulled)
      comparisons.push(...(await compareArriving(context.ledger, before, pulled, options)));
    else if (
      before &&
      isContent(before.actual) &&
      !after.unknown.some((area) => isWithin(path, area.path))
    )
      comparisons.push(await describeDropped(context.ledger, before, after));
  }
  return { comparisons, skipped: skipped.filter(({ path }) => scope.touches(path)) };
}

async function withPulledCopies(
  context: Context,
  wanted: Wanted,
  name: string | undefined,
  recorded: RecordedCommands,
  now: ReadonlyMap<Path, Finding>,
): Promise<{ after: AfterPull; incoming: Incoming[] }> {
  const repos = name === undefined ? context.repos : [findRepo(context, name)];
  const directories = repos.map((repo) => ({ repo, into: TemporaryDirectory.inMemory() }));
  try {
    const incoming: (Incoming & { directory: Path; name: string })[] = [];
    for (const { repo, into } of directories) {
      const found = await fetchInto(repo, wanted, into);
      if (found) incoming.push({ ...found, directory: repo.path, name: repo.name });
    }
    if (incoming.length === 0) {
      const hint = "`dot repo remote <url>` sets one; `dot init <url>` clones a repo";
      throw new DotError("no-remote", "there is no remote to pull from", hint);
    }
    const copies = incoming.flatMap(({ directory, copy }) =>
      copy ? { directory, real: realPath(directory), copy } : [],
    );
    const trees = new Map(incoming.flatMap((it) => (it.tree ? [[it.name, it.tree] as const] : [])));
    const after = await readAfterPull(context, { copies, trees }, recorded, now).catch((error) => {
      if (!(error instanceof DotError)) throw error;
      const hint = "repair it on the host that changed it, and sync there";
      throw new DotError(error.code, `after a pull: ${error.message}`, hint, { cause: error });
    });
    return { after, incoming };
  } finally {
    for (const { into } of directories) into.remove();
  }
}

async function fetchInto(
  repo: Repo,
  wanted: Wanted,
  into: TemporaryDirectory,
): Promise<Incoming | undefined> {
  const top = findRepoCheckout(repo.path);
  if (top === undefined) return undefined;
  const mergerFor = await mergersFor(await loadLayout(repo.layout), repo, wanted);
  const folder = relativePath(realPath(sourceRoot(repo)), top);
  return previewPull(openCheckout(top, repo), { folder, into, mergerFor });
}

function unpreviewed(incoming: readonly Incoming[], now: ReadonlyMap<Path, Finding>): Skip[] {
  const targetOf = (source: Path): Path =>
    [...now.values()].find(({ entry }) => entry?.source && realPath(entry.source) === source)
      ?.path ?? source;
  return incoming.flatMap(({ conflicts, submodules }) => [
    ...conflicts.map((source) => ({
      path: targetOf(source),
      reason: "changed here and on another host, so a pull leaves it as a conflict",
      hint: "after the pull, `dot drift` shows what settles it",
    })),
    ...submodules.map((path) => ({
      path,
      reason: "a pull moves this submodule, whose files are not shown",
    })),
  ]);
}

/** A pull writes a target only where that overwrites no local edit. */
async function compareArriving(
  ledger: Ledger,
  before: Finding | undefined,
  pulled: Finding,
  options: DiffOptions,
): Promise<Difference[]> {
  const { path, wanted } = pulled;
  // Behind a link the target is the source, so only its present state says what it holds.
  const isSource = before !== undefined && isLinked(before);
  const actual = before?.actual ?? pulled.actual;
  const previous = isSource ? actual : before?.wanted;
  const hasChanged =
    !previous ||
    !sameContent(previous, wanted) ||
    pulled.entry?.mode !== before?.entry?.mode ||
    isExecutableChange(previous, wanted);
  const state: State = isSource ? "outdated" : pulled.state;
  const isDue = !isSource && (state === "outdated" || state === "new");
  if (!(hasChanged || isDue) || state === "missing" || sameSnapshot(actual, wanted)) return [];

  const joined = await joinedPart(ledger, pulled);
  const isHeld = state === "conflict" && !joined;
  const from =
    isHeld && before
      ? { label: `${path} (in ${before.repo})`, snapshot: before.wanted }
      : onDisk(path, actual);
  const to = { label: `${path} (incoming)`, snapshot: joined ?? wanted };
  const secret = isEncrypted(pulled) || isEncrypted(before ?? {});
  const comparison = await compareContent(ledger, path, from, to, { ...options, secret });
  const held = isHeld ? "The file here differs too, so a pull leaves it as a conflict." : null;
  return [
    { ...comparison, state, note: [comparison.note, held].filter(Boolean).join("\n") || null },
  ];
}

function isExecutableChange(before: Snapshot, after: Snapshot): boolean {
  return isExecutable(modeOf(before) ?? 0) !== isExecutable(modeOf(after) ?? 0);
}

/** A pull deletes no target, so no line is shown as removed. */
async function describeDropped(
  ledger: Ledger,
  before: Finding,
  { released }: AfterPull,
): Promise<Difference> {
  const { path, repo, actual, linkKind } = before;
  const to = { label: `${path} (incoming)`, snapshot: actual };
  const comparison = await compareContent(ledger, path, onDisk(path, actual), to, {
    secret: false,
  });
  if (released.has(path)) {
    return {
      ...comparison,
      state: null,
      note: `Untracked in ${repo}: it stays, as a file of this host.`,
    };
  }
  const link = linkKind === "symlink" ? ", and its link leads nowhere" : "";
  return {
    ...comparison,
    state: "leftover",
    note: `Dropped from ${repo}: it becomes a leftover${link}.`,
  };
}
