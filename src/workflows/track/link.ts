import { symlinkTo } from "../../disk/hash.js";
import { isNeverManaged, walk } from "../../disk/walk.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Base, baseOf } from "../../model/finding.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { baseRecord, type Change, type Effect } from "../../model/plan.js";
import { copyOf, isContent } from "../../model/snapshot.js";
import { replacing } from "../operate/deploy.js";
import type { Intake } from "./intake.js";

/**
 * The change that turns a directory into one link, once its `tracked` files are in the repo.
 * What is ignored moves along, so that programs still find it.
 */
export function linkingWhole(
  { session: { inspector }, wanted }: Intake,
  entry: Entry,
  tracked: ReadonlySet<Path>,
  base: Base | undefined,
): Change | undefined {
  const { target } = entry;
  const source = entry.source ?? target;
  const onDisk = inspector.look(target);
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
    const found = tracked.has(from) ? undefined : inspector.look(from);
    return found && isContent(found)
      ? [{ path, before: inspector.look(path), after: copyOf(found) }]
      : [];
  });
  const link = symlinkTo(inspector.linkText(target, source, entry.relative ?? false));
  return {
    path: target,
    action: "link",
    effects: [...along, ...replacing(inspector, target, { onDisk, tie: "none" }, link)],
    records: [baseRecord(target, base, baseOf(entry, link))],
    versions: { before: onDisk, after: link },
  };
}
