import type { GitConfig } from "../../git/git.js";
import { DotError } from "../../model/errors.js";
import { isLoopback, unpinned } from "../urls.js";

const PLAIN_SCHEMES = ["http", "git", "ftp"];

/** What git and curl say when `unpinnedConfig` stops them. */
export const PLAIN_REFUSED = /transport '(?:http|git|ftp)' not allowed|Protocol "?(?:http|ftp)"? /;

/** Refuses a URL that git would take for an option, a command to run or a file descriptor. */
export function checkUrl(url: string): void {
  if (!/^(?:$|-|(?:ext|fd)::)|\p{Cc}/iu.test(url)) return;
  const hint = "use an https or ssh URL, or a path";
  throw new DotError("download", "dot does not give this kind of URL to git", hint);
}

/** Refuses a ref that git would take for an option, a pattern or a refspec. */
export function checkRef(ref: string): void {
  if (!/^(?:$|[-+])|[\s\p{Cc}:*?^~[\\]/u.test(ref)) return;
  const hint = "give `ref:` a branch, a tag or a commit's full id";
  throw new DotError("download", `${JSON.stringify(ref)} is not a valid ref`, hint);
}

/** Refuses a plain URL of another host, and returns settings that keep git from reaching one. */
export function unpinnedConfig(url: string): GitConfig {
  const scheme = PLAIN_SCHEMES.find((each) => url.toLowerCase().startsWith(`${each}://`));
  if (scheme === undefined) {
    return Object.fromEntries(PLAIN_SCHEMES.map((each) => [`protocol.${each}.allow`, "never"]));
  }
  // git and the URL standard disagree on where the host ends if a backslash is in the way.
  const isLocal = !url.includes("\\") && URL.canParse(url) && isLoopback(new URL(url));
  if (!isLocal) throw plainTransport(`it is plain ${scheme}://`);
  // git cannot limit redirects to some hosts.
  return { "http.followRedirects": "false" };
}

export function plainTransport(cause: string): DotError {
  return unpinned(cause, "use https or ssh, or give `ref:` a commit's full id");
}
