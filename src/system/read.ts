import {
  closeSync,
  constants,
  type Dirent,
  existsSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { DotError, errorCode } from "../model/errors.js";
import { MAX_FILE_SIZE, MIB } from "../model/limits.js";
import {
  type AbsolutePath,
  type AnyPath,
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
} from "../model/paths.js";
import { expand, tilde } from "./home.js";
import { freeMemoryBeforeReading } from "./memory.js";

export type { Dirent, Stats };

const QUIET = { throwIfNoEntry: false } as const;

/** What stands at a path, a symlink as itself. Nothing stands below a file. */
export function lstat(path: AnyPath): Stats | undefined {
  try {
    return lstatSync(expand(path), QUIET);
  } catch (error) {
    return absentOrThrow(error);
  }
}

/** As `lstat` for each of these files, which are expected to be there. */
export function lstatEach(paths: readonly AbsolutePath[]): (Stats | undefined)[] {
  try {
    // Reading the options would add a seventh to the time of each call.
    return paths.map((path) => lstatSync(path));
  } catch {
    return paths.map(lstat);
  }
}

/** What a path leads to, through symlinks. */
export function stat(path: AnyPath): Stats | undefined {
  try {
    return statSync(expand(path), QUIET);
  } catch (error) {
    return absentOrThrow(error);
  }
}

export function isDirectory(path: AnyPath): boolean {
  return stat(path)?.isDirectory() ?? false;
}

/** Whether a path leads to anything. Unlike `stat`, it answers false where it cannot tell. */
export function exists(path: AnyPath): boolean {
  return existsSync(expand(path));
}

/** The inode number as text, because a large one does not fit a double. */
export function readInode(path: Path): string {
  return String(statSync(expand(path), { bigint: true }).ino);
}

export function listNames(directory: AnyPath): string[] {
  return readdirSync(expand(directory));
}

/** The names in a directory, with their kinds. */
export function listChildren(directory: AnyPath): Dirent[] {
  return readdirSync(expand(directory), { withFileTypes: true });
}

/** A symlink's text. */
export function readLink(path: Path): string {
  return readlinkSync(expand(path));
}

/** One of dot's own files, which is always UTF-8. */
export function readText(path: AnyPath): string {
  return readFileSync(expand(path), "utf8");
}

/** A path with every symlink resolved, as far as it exists. */
export function realPath(path: Path): Path {
  try {
    return tilde(realpathSync.native(expand(path)));
  } catch {
    return realLocation(path);
  }
}

/** Where a path really is: its parents are resolved, its last name is not. */
export function realLocation(path: Path): Path {
  const parent = parentOf(path);
  return parent === undefined ? path : joinPath(realPath(parent), nameOf(path));
}

/** A regular file's bytes. A FIFO or a device is never opened. */
export function readBytes(path: AnyPath, limit: number = MAX_FILE_SIZE): Buffer {
  const stats = statSync(expand(path));
  if (!stats.isFile()) {
    throw new DotError("not-a-file", `${path} is not a regular file`, "put a file in its place");
  }
  if (stats.size > limit) throw tooLarge(path, limit);
  return readFileSync(expand(path));
}

/** A file that was just seen to have this size, in three system calls; else as `readBytes`. */
export function readSized(path: Path, size: number): Buffer {
  freeMemoryBeforeReading(size);
  // If a FIFO has taken the file's place, opening it must not wait for a writer.
  const descriptor = openSync(expand(path), constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const bytes = Buffer.allocUnsafe(size + 1);
    const length = readSync(descriptor, bytes, 0, size + 1, 0);
    return length === size ? bytes.subarray(0, size) : readBytes(path);
  } finally {
    closeSync(descriptor);
  }
}

export function readStart(path: AnyPath, length: number): Buffer {
  const descriptor = openSync(expand(path), "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, 0));
  } finally {
    closeSync(descriptor);
  }
}

export function tooLarge(path: AnyPath, limit: number = MAX_FILE_SIZE): DotError {
  return new DotError(
    "too-large",
    `${path} is larger than the limit of ${limit / MIB} MiB`,
    "make it smaller, or keep it some other way",
  );
}

/** Refuses a path that leaves its repo, by `..` or through a symlink. */
export function requireInsideRepo(path: Path, repo: Path): Path {
  if (isWithin(realPath(path), realPath(repo))) return path;
  throw new DotError(
    "outside-repo",
    `${path} leads out of the repo ${repo}`,
    "move that file into the repo",
  );
}

function absentOrThrow(error: unknown): undefined {
  const code = errorCode(error);
  if (code === "ENOTDIR" || code === "ELOOP") return undefined;
  throw error;
}
