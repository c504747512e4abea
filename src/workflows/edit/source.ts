import { loadBytes } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planDeploy } from "../../engine/plan/deploy.js";
import { planSourceEdits } from "../../engine/plan/source-edits.js";
import { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { saveNewIdentity } from "../../engine/secrets/save-identity.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import type { SourceText } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isEncrypted, isLinked, isLocalEdit } from "../../model/finding.js";
import { nameOf, type Path } from "../../model/paths.js";
import {
  type Change,
  type Effect,
  NO_CHANGES,
  type Result,
  replacement,
} from "../../model/plan.js";
import { ABSENT, type Snapshot, sameSnapshot } from "../../model/snapshot.js";
import { isSecretTarget } from "../../secrets/known-values.js";
import { fileSnapshot } from "../../system/hash.js";
import { expand } from "../../system/home.js";
import { lstat, readBytes } from "../../system/read.js";
import { TemporaryDirectory } from "../../system/temporary-directory.js";

/** Opens a file, given by its absolute path, and throws if the user cancels the edit. */
export type Editor = (file: string) => void;

/**
 * The editor writes the source itself, so the change only tells the journal what was there before.
 * If the editor or `proceed` fails, the edit is journalled alone, and can still be undone.
 */
export async function editInPlace<T>(
  context: Context,
  path: Path,
  editor: Editor,
  proceed: (change: Change | undefined) => Promise<T>,
): Promise<T> {
  const before = readSnapshot(path);
  const change = (): Change | undefined => {
    const after = readSnapshot(path);
    if (sameSnapshot(before, after)) return undefined;
    return { path, action: "edit", effects: [replacement(path, before, after)], records: [] };
  };
  try {
    editor(expand(path));
    return await proceed(change());
  } catch (error) {
    const made = change();
    if (made) await executePlan(context, { changes: [made], skipped: [] });
    throw error;
  }
}

/** A linked target has the edit already, so only its base is updated. */
export async function withLinkedBase(
  context: Context,
  target: Path,
  edit: Change,
): Promise<Change[]> {
  const { findings } = await readStatus(context, { paths: [target], orphans: false });
  const finding = findings.find(({ path }) => path === target);
  if (
    !finding?.entry ||
    !(isLinked(finding) || finding.entry.source === target) ||
    finding.state !== "modified" ||
    finding.actual.kind !== "file"
  )
    return [edit];
  const catchingUp = planDeploy(
    context.inspector,
    finding.entry,
    finding.actual,
    finding,
    "update",
  );
  // Undoing gives the source a new inode, which a hard link then has to follow.
  const linked = (side: Snapshot): Snapshot =>
    side.kind === "file" ? { ...side, hardlinkTo: edit.path } : side;
  const relinking = edit.effects.flatMap((effect): Effect[] =>
    finding.linkKind === "hardlink" && effect.type === "replace"
      ? [replacement(target, linked(effect.before), linked(effect.after))]
      : [],
  );
  return [{ ...catchingUp, effects: [...relinking, ...edit.effects, ...catchingUp.effects] }];
}

/** For a source that is encrypted or in many parts: the user edits its output. */
export async function editOutput(
  context: Context,
  wanted: Wanted,
  target: Path,
  editor: Editor,
): Promise<Change | undefined> {
  const [current] = (await readStatus(context, { wanted, paths: [target], orphans: false }))
    .findings;
  if (current?.problem) throw DotError.from(current.problem);
  if (!current?.entry || current.wanted.kind !== "file") return undefined;
  if (isLocalEdit(current)) {
    throw new DotError(
      "edited",
      `${target} has a local edit, which this would overwrite`,
      "first keep it with `dot save`, or drop it with `dot apply --force`",
    );
  }

  const before = await loadBytes(context.ledger, current.wanted);
  const drafts = TemporaryDirectory.inMemory();
  const file = drafts.write(nameOf(target), before);
  try {
    editor(file);
    const after = drafts.read(file) ?? before;
    const toStore = {
      entry: current.entry,
      current,
      content: fileSnapshot(after, current.wanted.mode),
      action: "edit",
      fresh: false,
    };
    const change = after.equals(before)
      ? undefined
      : await new TrackPlanBuilder(context, wanted, false).planFile(toStore);
    drafts.remove();
    return change;
  } catch (error) {
    if (
      isEncrypted(current) ||
      isSecretTarget(target) ||
      (drafts.read(file) ?? before).equals(before)
    )
      drafts.remove();
    else context.reporter.note(`your work on ${target} is kept in ${file}`);
    throw error;
  }
}

/** For an encrypted template: the user edits it in clear, and it is encrypted again. */
export async function editHiddenText(
  context: Context,
  source: Path,
  text: SourceText,
  editor: Editor,
): Promise<Result> {
  const before = await context.secretCache.whileFetching(() => text.read());
  const drafts = TemporaryDirectory.inMemory();
  let after: Buffer;
  try {
    const file = drafts.write(nameOf(source).replace(/\.(?:age|asc)$/, ""), before);
    editor(file);
    after = drafts.read(file) ?? before;
  } finally {
    drafts.remove();
  }
  if (after.equals(before)) return NO_CHANGES;
  const effects = planSourceEdits(context.inspector, await text.write(after));
  await saveNewIdentity(context.reporter);
  const change = { path: source, action: "edit", effects, records: [] };
  return executePlan(context, { changes: [change], skipped: [] });
}

function readSnapshot(path: Path): Snapshot {
  const stats = lstat(path);
  return stats ? fileSnapshot(readBytes(path), stats.mode & 0o7777) : ABSENT;
}
