import { isSecretTarget } from "../../content/secrets-values.js";
import { Drafts } from "../../disk/drafts.js";
import { fileOf } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import { lstat, readBytes } from "../../disk/read.js";
import { DotError } from "../../model/errors.js";
import { isEncrypted, isTied } from "../../model/finding.js";
import { nameOf, type Path } from "../../model/paths.js";
import type { Change, Effect } from "../../model/plan.js";
import { ABSENT, type Snapshot, sameSnapshot } from "../../model/snapshot.js";
import { isLocalEdit } from "../apply/plan.js";
import { deployment } from "../operate/deploy.js";
import { operate } from "../operate/operate.js";
import { bytesOf } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import { Intake } from "../track/intake.js";

/** Opens a file, given by its absolute path, and throws if the edit is given up. */
export type Editor = (file: string) => void;

/**
 * The editor writes the source itself, so the change only tells the journal what was there before.
 * If the editor or `proceed` fails, the edit is journalled alone, and can still be undone.
 */
export async function editInPlace<T>(
  session: Session,
  path: Path,
  editor: Editor,
  proceed: (change: Change | undefined) => Promise<T>,
): Promise<T> {
  const before = held(path);
  const change = (): Change | undefined => {
    const after = held(path);
    if (sameSnapshot(before, after)) return undefined;
    return { path, action: "edit", effects: [{ path, before, after }], records: [] };
  };
  try {
    editor(expand(path));
    return await proceed(change());
  } catch (error) {
    const made = change();
    if (made) await operate(session, { changes: [made], skipped: [] });
    throw error;
  }
}

/** A linked target has the edit already, which leaves only its base to catch up. */
export async function followingLink(
  session: Session,
  target: Path,
  edit: Change,
): Promise<Change[]> {
  const { findings } = await survey(session, { paths: [target], orphans: false });
  const finding = findings.find(({ path }) => path === target);
  if (
    !finding?.entry ||
    !isTied(finding) ||
    finding.state !== "modified" ||
    finding.actual.kind !== "file"
  )
    return [edit];
  const catchingUp = deployment(
    session.inspector,
    finding.entry,
    finding.actual,
    finding,
    "update",
  );
  // Undoing gives the source a new inode, which a hard link then has to follow.
  const linked = (side: Snapshot): Snapshot =>
    side.kind === "file" ? { ...side, hardlinkTo: edit.path } : side;
  const relinking = edit.effects.flatMap((effect): Effect[] =>
    finding.tie === "hardlink" && "before" in effect
      ? [{ path: target, before: linked(effect.before), after: linked(effect.after) }]
      : [],
  );
  return [{ ...catchingUp, effects: [...relinking, ...edit.effects, ...catchingUp.effects] }];
}

/** For a source that nobody can read, or that is in many parts: the user edits what it gives. */
export async function editOutput(
  session: Session,
  wanted: Wanted,
  target: Path,
  editor: Editor,
): Promise<Change | undefined> {
  const [site] = (await survey(session, { wanted, paths: [target], orphans: false })).findings;
  if (site?.problem) throw DotError.from(site.problem);
  if (!site?.entry || site.wanted.kind !== "file") return undefined;
  if (isLocalEdit(site)) {
    throw new DotError(
      "edited",
      `${target} has a local edit, which this would overwrite`,
      "first keep it with `dot save`, or drop it with `dot apply --force`",
    );
  }

  const before = await bytesOf(session.db, site.wanted);
  const drafts = new Drafts();
  const file = drafts.write(nameOf(target), before);
  try {
    editor(file);
    const after = drafts.read(file) ?? before;
    const deposit = {
      entry: site.entry,
      site,
      content: fileOf(after, site.wanted.mode),
      action: "edit",
      fresh: false,
    };
    const change = after.equals(before)
      ? undefined
      : await new Intake(session, wanted, false).changeFor(deposit);
    drafts.discard();
    return change;
  } catch (error) {
    if (isEncrypted(site) || isSecretTarget(target) || (drafts.read(file) ?? before).equals(before))
      drafts.discard();
    else session.reporter.note(`your work on ${target} is kept in ${file}`);
    throw error;
  }
}

function held(path: Path): Snapshot {
  const stats = lstat(path);
  return stats ? fileOf(readBytes(path), stats.mode & 0o7777) : ABSENT;
}
