import { lstat } from "../../disk/read.js";
import { readBases } from "../../ledger/entries.js";
import { DotError } from "../../model/errors.js";
import { type Base, type Finding, isEncrypted } from "../../model/finding.js";
import { isWithin, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Result } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { ABSENT, isContent } from "../../model/snapshot.js";
import { Editors } from "../operate/editors.js";
import { operate } from "../operate/operate.js";
import { pruneSources, removal } from "../operate/prune.js";
import { releasing } from "../operate/release.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { notManaged } from "../session/spelling.js";
import type { Wanted } from "../session/wanted.js";
import { lookAt } from "../survey/look.js";
import { type Selection, type Survey, survey } from "../survey/survey.js";

export interface UntrackOptions extends Selection {
  /** Delete the target too, and let it become a leftover on other hosts. */
  readonly delete?: boolean | undefined;
}

/** Stops managing files: their sources go, real files stay in place, and so does their history. */
export function untrack(session: Session, options: UntrackOptions): Promise<Result> {
  return session.exclusive(async () => {
    const found = await survey(session, { ...options, orphans: false });
    const { wanted, paths } = found;
    const managed = managedIn(found);
    const editors = new Editors(wanted);
    for (const path of paths) {
      const repos = new Set(managed.flatMap((it) => (isWithin(it.path, path) && it.repo) || []));
      const whole = wanted.whole.get(path);
      if (whole) repos.add(whole);
      for (const [directory, repo] of wanted.requiredDirectories) {
        if (isWithin(directory, path)) repos.add(repo);
      }
      if (repos.size === 0) throw notManaged(path);
      for (const repo of repos) (await editors.of(repo)).untrack(path, { keep: !options.delete });
    }

    // The survey may just have recorded bases that its findings do not show.
    const bases = readBases(session.db, paths);
    const targets = managed.map((it) =>
      (options.delete ? deleting : keeping)(session, it, bases.get(it.path)),
    );
    const changes = [
      ...targets,
      ...editors.changes(session),
      ...sourceRemovals(session, wanted, managed, editors),
    ];
    const pruned = pruneSources(session.inspector, session.repos, changes);
    const result = await operate(session, {
      changes: [...changes, ...pruned],
      skipped: [],
      atomic: true,
    });
    for (const { path, repo } of managed) {
      const heir = wanted.shadowed.get(path)?.find((entry) => entry.repo !== repo);
      if (heir) session.reporter.note(`the repo ${heir.repo} has ${path} too, and now manages it`);
    }
    return result;
  });
}

/** The managed files at and below the paths. A linked directory comes whole or not at all. */
export function managedIn({ findings, paths }: Survey): Finding[] {
  const scope = new Scope(paths);
  return findings.filter(({ path, entry, base }) => {
    if (!scope.has(path)) return false;
    if (entry?.via === undefined || scope.has(entry.via))
      return entry !== undefined || base !== undefined;
    throw new DotError(
      "linked-directory",
      `${path} comes with ${entry.via}, which is linked as a whole`,
      `name that directory, or first run \`dot track --method symlink ${shellPath(entry.via)}\` to link each file`,
    );
  });
}

function keeping(session: Session, finding: Finding, base: Base | undefined): Change {
  const { path, entry, members } = finding;
  const change = {
    path,
    action: "untrack",
    records: [baseRecord(path, base, null)],
    secret: isEncrypted(finding),
  };
  if (!members)
    return {
      ...change,
      effects: releasing(session, path, entry?.source ?? base?.source ?? null, base),
    };
  // Writing its files unfolds the link; without any, the link just goes.
  const isBareLink = members.length === 0 && finding.onDisk.kind === "symlink";
  return { ...change, effects: isBareLink ? [removal(session.inspector, path)] : [] };
}

function deleting({ inspector }: Session, finding: Finding, base: Base | undefined): Change {
  const { path, entry } = finding;
  const { onDisk, actual, tie } = lookAt(
    inspector,
    path,
    entry?.source ?? base?.source ?? null,
    base,
  );
  // Behind a link the file goes with its source.
  const stands = isContent(onDisk) && tie !== "parent";
  return {
    path,
    action: "delete",
    effects: stands ? [{ path, before: onDisk, after: ABSENT }] : [],
    records: [baseRecord(path, base, null)],
    versions: { before: actual, after: ABSENT },
    secret: isEncrypted(finding),
  };
}

/** Removes the sources of these findings, except where another target comes from the same one. */
export function sourceRemovals(
  { inspector }: Session,
  wanted: Wanted,
  leaving: readonly Finding[],
  editors: Editors,
): Change[] {
  const targets = new Set(leaving.map(({ path }) => path));
  const spoken = new Set<Path | null>();
  for (const { target, source } of wanted.entries.values())
    if (!targets.has(target)) spoken.add(source);
  return leaving.flatMap(({ entry }) => {
    const source = entry?.source;
    if (!source || spoken.has(source) || editors.stillUse(source)) return [];
    spoken.add(source);
    const stats = lstat(source);
    if (!stats || stats.isDirectory()) return [];
    return { path: source, action: null, effects: [removal(inspector, source)], records: [] };
  });
}
