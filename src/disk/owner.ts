import { lchownSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { Owner } from "../model/snapshot.js";

export const IS_ROOT: boolean = process.geteuid?.() === 0;

/** A new file cannot be given something that the file it replaces has. */
export class CannotKeep extends DotError {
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
  const { uid, gid } = owner ?? ownerOf(dirname(absolute));
  if (uid !== 0 || gid !== 0) lchownSync(absolute, uid, gid);
}

/** Makes one of dot's own directories, private, and any that are missing above it. */
export function makeOwnDirectory(absolute: string, mode = 0o700): void {
  if (statSync(absolute, { throwIfNoEntry: false })) return;
  makeOwnDirectory(dirname(absolute), 0o777);
  // Recursive only so that losing a race for it is no error.
  mkdirSync(absolute, { mode, recursive: true });
  inheritOwner(absolute);
}

let latest: { readonly directory: string; readonly owner: Owner } | undefined;

/** Files are made directory by directory, so remembering one answer spares nearly every call. */
function ownerOf(directory: string): Owner {
  if (latest?.directory !== directory) latest = { directory, owner: statSync(directory) };
  return latest.owner;
}
