import { lchownSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { Owner } from "../model/snapshot.js";
import { perRun } from "./process-context.js";

export const IS_ROOT: boolean = process.geteuid?.() === 0;

/** A new file cannot get the owner or the attributes of the file that it replaces. */
export class CannotKeepAttributes extends DotError {
  constructor(path: Path, what: string) {
    super(
      "EPERM",
      `${path}: cannot be replaced without losing its ${what}, and was left as it is`,
      "run it again as `sudo --preserve-env=HOME dot …`, or move the file away first",
    );
  }
}

/** Under sudo, what dot creates belongs to whoever owns the directory around it, not to root. */
export function inheritOwner(absolute: string, owner?: Owner): void {
  if (!IS_ROOT) return;
  const { uid, gid } = owner ?? readOwner(dirname(absolute));
  if (uid !== 0 || gid !== 0) lchownSync(absolute, uid, gid);
}

const lastDirectory = perRun((): { path?: string; owner?: Owner } => ({}));

/** Files are created directory by directory, so caching one answer saves nearly every call. */
function readOwner(directory: string): Owner {
  const last = lastDirectory();
  if (last.path !== directory || !last.owner) {
    last.owner = statSync(directory);
    last.path = directory;
  }
  return last.owner;
}
