import { DotError } from "../model/errors.js";
import { MIB } from "../model/limits.js";
import { env } from "../system/process-context.js";

const GIB = 1024 * MIB;

export const MAX_DOWNLOAD_SIZE = GIB;
export const MAX_UNPACKED_SIZE = 2 * GIB;
/** Directories count, also those that an archive only implies. */
export const MAX_MEMBERS = 50_000;
/** In bytes, for a member's whole name and for a symlink's text. macOS takes no longer path. */
export const MAX_NAME_LENGTH = 1024;
/** bzip2 declares no size and is slow, so a bomb would take most of a minute to reach the limit. */
const MAX_BZIP2_RATIO = 1000;
const BZIP2_SIZE_AT_ANY_RATIO = 100 * MIB;
export const MAX_REDIRECTS = 10;
const DEFAULT_TIMEOUT_SECONDS = 30;

const SMALLER = "use a smaller download, or install this one with a package manager";

export function checkDownloadSize(bytes: number): void {
  if (bytes <= MAX_DOWNLOAD_SIZE) return;
  const message = `it is larger than the limit of ${MAX_DOWNLOAD_SIZE / GIB} GiB`;
  throw new DotError("too-large", message, SMALLER);
}

export function checkUnpackedSize(bytes: number): void {
  if (bytes <= MAX_UNPACKED_SIZE) return;
  const message = `it unpacks to more than the limit of ${MAX_UNPACKED_SIZE / GIB} GiB`;
  throw new DotError("too-large", message, SMALLER);
}

export function checkBzip2Ratio(packed: number, unpacked: number): void {
  if (unpacked <= Math.max(BZIP2_SIZE_AT_ANY_RATIO, packed * MAX_BZIP2_RATIO)) return;
  const message = `it unpacks to more than the limit of ${MAX_BZIP2_RATIO} times its size`;
  throw new DotError("too-large", message, "use the publisher's .tar.gz or .zip");
}

export function checkMemberCount(count: number): void {
  if (count <= MAX_MEMBERS) return;
  const message = `it has more than the limit of ${MAX_MEMBERS} files and directories`;
  throw new DotError("too-many", message, SMALLER);
}

/** How many seconds a server may be silent. */
export function timeoutSeconds(): number {
  const written = env().DOT_DOWNLOAD_TIMEOUT || String(DEFAULT_TIMEOUT_SECONDS);
  if (/^\d{1,6}(\.\d+)?$/.test(written) && Number(written) > 0) return Number(written);
  const message = `DOT_DOWNLOAD_TIMEOUT is "${written}", which is not a number of seconds`;
  throw new DotError("usage", message, "give it a number above 0, such as 300");
}

export function timedOut(seconds: number): DotError {
  return new DotError(
    "download",
    `timed out: the server sent nothing for ${seconds} s`,
    "check the network, then run the command again; DOT_DOWNLOAD_TIMEOUT=<seconds> waits longer",
  );
}
