import type { Entry } from "../../model/entry.js";
import { buildBase, type Finding, isEncrypted } from "../../model/finding.js";
import { baseRecord, type Change, type Effect, replacement } from "../../model/plan.js";
import { ABSENT, type Content } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import { chmod, planReplace } from "./replace.js";

/**
 * The change that makes a directory one link into its repo. The next status records its files
 * again.
 */
export function planLinkedDirectory(
  inspector: Inspector,
  finding: Finding,
  entry: Entry,
  link: Content,
  action: string,
): Change {
  const members = finding.members ?? [];
  return {
    path: entry.target,
    action,
    effects: [
      ...planNarrowSourceDirectory(inspector, finding, entry),
      ...members.flatMap(planSourceMode),
      ...planReplace(inspector, entry.target, finding, link),
    ],
    records: [
      baseRecord(entry.target, finding.base, buildBase(entry, link)),
      ...members.map(({ path, base }) => baseRecord(path, base, null)),
    ],
    versions: { before: finding.onDisk, after: link },
    secret: members.some(isEncrypted),
  };
}

/** A link shows its source directory's permissions, which must not be wider than what it replaces. */
function planNarrowSourceDirectory(
  inspector: Inspector,
  { onDisk }: Finding,
  { source: path }: Entry,
): Effect[] {
  const before = path === null ? ABSENT : inspector.snapshot(path);
  if (path === null || before.kind !== "directory" || onDisk.kind !== "directory") return [];
  const mode = before.mode & (onDisk.mode | 0o700);
  return mode === before.mode ? [] : [replacement(path, before, { ...before, mode })];
}

/** Behind a linked directory a file has its source's permissions, so those must be the wanted ones. */
function planSourceMode({ entry, source, wanted }: Finding): Effect[] {
  if (!entry?.source || source.kind !== "file" || wanted.kind !== "file") return [];
  return source.mode === wanted.mode ? [] : [chmod(entry.source, source, wanted.mode)];
}
