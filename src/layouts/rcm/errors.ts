import { DotError } from "../../model/errors.js";
import { nameOf, type Path } from "../../model/paths.js";

export function linkedWhole(target: Path): DotError {
  return new DotError(
    "unsupported",
    `${target} comes with a directory that SYMLINK_DIRS links whole`,
    "take that directory out of SYMLINK_DIRS with `dot edit`, then run `dot apply`",
  );
}

export function skippedName(target: Path, relative: string): DotError {
  const name = nameOf(relative);
  const [reason, hint] = name.startsWith(".")
    ? ["hidden names", "track a directory above it with --link-dir, or keep it in a second repo"]
    : [`the name "${name}" at the top of a repo`, "keep it in a second repo"];
  return new DotError("unsupported", `${target}: rcm passes over ${reason}`, hint);
}
