import { accessSync, closeSync, constants, openSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { DotError, errorCode } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Effect } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { expand, physical, tilde } from "../home.js";
import { lstat, realLocation } from "../read.js";

// Why the system refused an effect, where its error code alone would mislead.

export function isMountPoint(path: Path): boolean {
  return findMount(path) === physical(realLocation(path));
}

/** An error that names the mount or the flag that is in an effect's way; else the same error. */
export function explainError(error: unknown, effect: Effect): unknown {
  const { path } = effect;
  const code = errorCode(error);
  if (code === "EROFS") return readOnlyError(path) ?? error;
  if ((code === "EBUSY" || code === "EXDEV") && isMountPoint(path)) return mountPointError(effect);
  if (code !== "EPERM") return error;
  const locked = [path, tilde(dirname(expand(path)))].find(isLocked);
  if (locked === undefined) return error;
  const unlock = process.platform === "darwin" ? "chflags nouchg,nouappnd" : "sudo chattr -ia";
  return new DotError(
    code,
    `${path}: ${locked === path ? "the file" : "its directory"} is marked immutable or append-only`,
    `to allow the change, run \`${unlock} ${shellPath(locked)}\``,
  );
}

function mountPointError(effect: Effect): DotError {
  const { path } = effect;
  const unmount = `unmount it with \`sudo umount ${shellPath(path)}\`, or start the container without that mount`;
  const refusal = (what: string, other = ""): DotError =>
    new DotError("EBUSY", `${path}: is a mount point, which cannot be ${what}`, other + unmount);
  if (effect.type === "move") return refusal("moved");
  const { after } = effect;
  if (after.kind === "absent") return refusal("deleted or moved");
  const isLink = after.kind === "symlink" || (after.kind === "file" && after.hardlinkTo);
  return isLink ? refusal("made a link", "use the method `copy`; or ") : refusal("replaced");
}

function readOnlyError(path: Path): DotError | undefined {
  const mount = findMount(path);
  if (mount === undefined) return undefined;
  const where = isMountPoint(path) ? "the file is a mount point" : `mounted at ${tilde(mount)}`;
  return new DotError(
    "EROFS",
    `${path}: the file system is read-only (${where})`,
    "mount it writable, then run the command again",
  );
}

/** The mount point that holds a path, as an absolute path. Only Linux lists them in a file. */
function findMount(path: Path): string | undefined {
  const real = physical(realLocation(path));
  try {
    return mountPointsIn(readFileSync("/proc/self/mountinfo", "utf8"))
      .filter((mount) => isWithin<string>(real, mount))
      .sort((a, b) => b.length - a.length)[0];
  } catch {
    return undefined;
  }
}

/** The fifth field of each line, in which spaces and the like are octal escapes. */
function mountPointsIn(mountinfo: string): string[] {
  const unescaped = (field: string): string =>
    field.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
  return mountinfo.split("\n").flatMap((line) => line.split(" ").slice(4, 5).map(unescaped));
}

/** Permissions refuse a write with EACCES; only these flags do so with EPERM. */
function isLocked(path: Path): boolean {
  try {
    const stats = lstat(path);
    if (stats?.isFile()) closeSync(openSync(expand(path), constants.O_WRONLY));
    else if (stats?.isDirectory()) accessSync(expand(path), constants.W_OK);
    return false;
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
