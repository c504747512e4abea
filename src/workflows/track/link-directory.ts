import { planReplace } from "../../engine/plan/replace.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Base, buildBase } from "../../model/finding.js";
import { narrowedTo } from "../../model/mode.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Effect, replacement } from "../../model/plan.js";
import { asCopy, isContent, type Snapshot } from "../../model/snapshot.js";
import { symlinkSnapshot } from "../../system/hash.js";
import { isNeverManaged, walk } from "../../system/walk.js";

/**
 * The change that turns a directory into one link, once its `tracked` files are in the repo.
 * Ignored files move into the repo too, so that programs still find them.
 */
export function planDirectoryLink(
  { context: { inspector }, wanted }: TrackPlanBuilder,
  entry: Entry,
  tracked: ReadonlySet<Path>,
  base: Base | undefined,
): Change | undefined {
  const { target } = entry;
  const source = entry.source ?? target;
  const onDisk = inspector.snapshot(target);
  if (wanted.entries.get(target)?.source === source && onDisk.kind === "symlink") return undefined;
  const refuse = (why: string): DotError =>
    new DotError(
      "link-dir",
      `${target} cannot be linked whole: ${why}`,
      "leave out --link-dir to link each file",
    );
  if (onDisk.kind !== "directory") throw refuse("it is a link already");
  if (tracked.size === 0) throw refuse("it holds no file");

  const { files, directories } = walk(target, () => false);
  const real = inspector.locate(target);
  const checkout = directories.find((relative) => isNeverManaged(nameOf(relative)));
  const own = [...directories, ...files].find((relative) =>
    wanted.own.describe(joinPath(real, relative)),
  );
  if (checkout ?? own) throw refuse(`it holds ${joinPath(target, checkout ?? own ?? "")}`);

  const along = files.flatMap((relative): Effect[] => {
    const [from, path] = [joinPath(target, relative), joinPath(source, relative)];
    const found = tracked.has(from) ? undefined : inspector.snapshot(from);
    return found && isContent(found)
      ? [replacement(path, inspector.snapshot(path), asCopy(found))]
      : [];
  });
  const closing = planNarrowing(source, inspector.snapshot(source), onDisk.mode);
  const link = symlinkSnapshot(inspector.linkText(target, source, entry.relative ?? false));
  return {
    path: target,
    action: "link",
    effects: [
      ...closing,
      ...along,
      ...planReplace(inspector, target, { onDisk, linkKind: "none" }, link),
    ],
    records: [baseRecord(target, base, buildBase(entry, link))],
    versions: { before: onDisk, after: link },
  };
}

/** A link shows the permissions of its source, so a source that exists must be no wider. */
function planNarrowing(source: Path, held: Snapshot, limit: number): Effect[] {
  if (held.kind !== "directory") return [];
  const mode = narrowedTo(held.mode, limit);
  return mode === held.mode ? [] : [replacement(source, held, { ...held, mode })];
}
