/** Why something cannot be done, and what to do about it. */
export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly hint: string;
}

/** A failure that is the user's to mend. It is shown as cause and next step, never as a stack. */
export class DotError extends Error implements Problem {
  constructor(
    readonly code: string,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }

  static from({ code, message, hint }: Problem): DotError {
    return new DotError(code, message, hint);
  }
}

const PERMISSION_HINT =
  "check its permissions, or run it again as `sudo --preserve-env=HOME dot …`";

const SYSTEM_ERRORS: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  EACCES: ["permission denied", PERMISSION_HINT],
  EPERM: ["operation not permitted", PERMISSION_HINT],
  ENOENT: ["no such file or directory", "check the path"],
  ENOTDIR: ["a file stands where a directory is needed", "move that file away"],
  EISDIR: ["a directory stands where a file is needed", "move that directory away"],
  EEXIST: ["something is already there", "move it away, then run the command again"],
  ENOTEMPTY: ["the directory is not empty", "look at what is left in it"],
  ELOOP: ["its symbolic links form a loop", "remove one of the links"],
  ENAMETOOLONG: ["the name is too long", "use a shorter name"],
  ENOSPC: ["the disk is full", "free some space, then run the command again"],
  EDQUOT: ["the disk quota is used up", "free some space, then run the command again"],
  EROFS: ["the file system is read-only", "mount it writable, then run the command again"],
  EIO: ["the disk reported an error", "check the disk, then run the command again"],
  EXDEV: ["a hard link cannot cross file systems", "use the method `copy` or `symlink`"],
};

/** The `code` of a system or SQLite error. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** Puts anything thrown into words. `subject` names the path, where the caller knows it better. */
export function problemOf(error: unknown, subject?: string): Problem {
  if (error instanceof DotError) {
    return { code: error.code, message: error.message, hint: error.hint };
  }
  const code = errorCode(error) ?? "";
  const known = SYSTEM_ERRORS[code];
  if (known) {
    const path = subject ?? (error as { path?: string }).path;
    return { code, message: path ? `${path}: ${known[0]}` : known[0], hint: known[1] };
  }
  return {
    code: "internal",
    message: error instanceof Error ? error.message : String(error),
    hint: "run `dot doctor`; if it finds nothing this is a bug, and DOT_DEBUG=1 prints the stack",
  };
}
