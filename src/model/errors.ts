// biome-ignore lint/style/noRestrictedImports: this is a table of error numbers, and reads nothing.
import { constants } from "node:os";
import type { ErrorCode, SystemErrorCode } from "./error-codes.js";

/** Why something cannot be done, and what to do about it. */
export interface Problem {
  readonly code: ErrorCode;
  readonly message: string;
  readonly hint: string;
}

/** A failure that the user can correct. It is shown as cause and next step, never as a stack. */
export class DotError extends Error implements Problem {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  static from({ code, message, hint }: Problem): DotError {
    return new DotError(code, message, hint);
  }
}

const PERMISSION_HINT =
  "check its permissions, or run it again as `sudo --preserve-env=HOME dot …`";

const RETRY = "then run the command again";
const RECONNECT = `mount the disk again, or check the network, ${RETRY}`;
const REFUSED_NAME = "use a name without characters that this disk forbids, such as : ? * or \\";
const TOO_MANY_OPEN = [
  "too many files are open",
  `raise \`ulimit -n\` or close some programs, ${RETRY}`,
] as const;
const UNSUPPORTED = [
  "the file system does not support this",
  "if the file is to be a link, use the method `copy`; else keep it on another disk",
] as const;
const UNREACHABLE = ["the disk cannot be reached", RECONNECT] as const;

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
  EMLINK: ["the file has too many hard links", "use the method `copy` or `symlink`"],
  EBUSY: ["it is in use, or is a mount point", `close what uses it, or unmount it, ${RETRY}`],
  ETXTBSY: ["it is a program that is running", `stop that program, ${RETRY}`],
  EAGAIN: ["the system is short of processes, or the file is locked", `wait a moment, ${RETRY}`],
  EFBIG: [
    "the file is too large for this disk, or for `ulimit -f`",
    "make it smaller, or raise the limit",
  ],
  EINVAL: ["the file system refuses this name or this kind of change", REFUSED_NAME],
  EILSEQ: ["the file system refuses this name", REFUSED_NAME],
  ENOMEM: ["the system is out of memory", `close some programs, ${RETRY}`],
  EMFILE: TOO_MANY_OPEN,
  ENFILE: TOO_MANY_OPEN,
  ENOTSUP: UNSUPPORTED,
  EOPNOTSUPP: UNSUPPORTED,
  ENOSYS: UNSUPPORTED,
  ESTALE: ["the network disk has lost track of the file", RECONNECT],
  ENOTCONN: UNREACHABLE,
  ETIMEDOUT: UNREACHABLE,
  EHOSTDOWN: UNREACHABLE,
  EHOSTUNREACH: UNREACHABLE,
  ENODEV: UNREACHABLE,
  ENXIO: UNREACHABLE,
};

/** The `code` of a system or SQLite error. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/**
 * Describes anything that was thrown. `subject` names the path, where the caller knows it better.
 */
export function toProblem(error: unknown, subject?: string): Problem {
  if (error instanceof DotError) {
    return { code: error.code, message: error.message, hint: error.hint };
  }
  const failure = failedCall(error);
  const code = failure?.name ?? errorCode(error) ?? "";
  const known =
    SYSTEM_ERRORS[code] ??
    (failure && [`the system refused ${failure.call} with ${code}`, `check the disk, ${RETRY}`]);
  if (known) {
    const path = subject ?? (error as { path?: string }).path;
    return {
      code: code as SystemErrorCode,
      message: path ? `${path}: ${known[0]}` : known[0],
      hint: known[1],
    };
  }
  return {
    code: "internal",
    message: error instanceof Error ? error.message : String(error),
    hint: "run `dot doctor`; if it finds nothing this is a bug, and DOT_DEBUG=1 prints the stack",
  };
}

/** The system call behind an error. Node leaves some numbers unnamed, such as ESTALE and EDQUOT. */
function failedCall(error: unknown): { readonly call: string; readonly name: string } | undefined {
  const { errno, syscall, code = "" } = (error ?? {}) as NodeJS.ErrnoException;
  if (typeof errno !== "number" || syscall === undefined) return undefined;
  if (/^E[A-Z0-9]+$/.test(code)) return { call: syscall, name: code };
  const name = Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0];
  return { call: syscall, name: name ?? `errno ${-errno}` };
}
