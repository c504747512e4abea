import { readdirSync } from "node:fs";
import { Executor } from "../../disk/executor.js";
import { expand, toPath } from "../../disk/home.js";
import { isDirectory, lstat } from "../../disk/read.js";
import { DotError, problemOf } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { type Path, rebase } from "../../model/paths.js";
import { type Change, planOf, type Result, type Skip, skipFor } from "../../model/plan.js";
import { ABSENT, copyOf, isContent } from "../../model/snapshot.js";
import { withGroundwork } from "../operate/groundwork.js";
import { Keeper } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { type Selection, survey } from "../survey/survey.js";
import { wantedMode } from "../survey/wanted-mode.js";

/**
 * Writes what the repos want below another directory, as plain files. That directory is empty, so
 * there is nothing to journal.
 */
export async function applyToRoot(
  session: Session,
  typed: string,
  selection: Selection,
  dryRun: boolean,
): Promise<Result> {
  const root = typedPath(typed);
  if (lstat(root) && (!isDirectory(root) || readdirSync(expand(root)).length > 0)) {
    throw new DotError(
      "not-empty",
      `${root} is not an empty directory`,
      "give --root a new or empty one",
    );
  }
  const below = (target: Path): Path => toPath(rebase(expand(target), "/", expand(root)));
  const { wanted, findings } = await survey(session, { ...selection, orphans: false });
  const modes = new Map([...wanted.directoryModes].map(([path, { mode }]) => [below(path), mode]));
  const steps = findings.map((finding) => stepFor(finding, below(finding.path)));
  const plan = withGroundwork(session, planOf(steps), (path) => modes.get(path));

  const keeper = new Keeper(session.db, session.inspector);
  const executor = new Executor(0, [], session.inspector, (file) => keeper.bytesOf(file));
  const changes: Result["changes"][number][] = [];
  const skipped = [...plan.skipped];
  for (const { path, action, effects } of plan.changes) {
    try {
      if (!dryRun) for (const effect of effects) executor.perform(effect);
      if (action) changes.push({ path, action });
    } catch (error) {
      skipped.push(skipFor(path, problemOf(error, path)));
    }
  }
  return { operation: null, changes, skipped };
}

function stepFor(
  { path, entry, problem, wanted, source }: Finding,
  place: Path,
): Change | Skip | undefined {
  if (problem) return skipFor(path, problem);
  if (!entry || entry.origin.type === "directory") return undefined;
  const content = entry.origin.type === "file" ? source : wanted;
  if (!isContent(content)) return undefined;
  const after = copyOf(content, wantedMode(entry, content, { actual: ABSENT, tie: "none" }));
  return {
    path: place,
    action: "create",
    effects: [{ path: place, before: ABSENT, after }],
    records: [],
  };
}
