import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import type { PrivateCheckout } from "../../git/private-checkout.js";
import { narrowedTo } from "../../model/mode.js";

/**
 * Gives the files that git has written the permissions that the manifest allows. dot cannot tell
 * whether a source that this host does not deploy is private, so a new one stays private.
 */
export function restoreSourceModes(privateCheckout: PrivateCheckout, { contents }: OpenRepo): void {
  if (!privateCheckout.used) return;
  const entries = new Map(contents.entries.map((entry) => [entry.source, entry]));
  const sources = new Set(contents.sources());
  privateCheckout.restoreModes((path, usual, isNew) => {
    const entry = entries.get(path);
    if (!entry) return isNew && sources.has(path) ? usual & 0o700 : usual;
    const { mode, method, origin, linkedDirectory } = entry;
    if (mode === undefined || origin.type === "directory") return usual;
    if (origin.type === "file" && (method !== "copy" || linkedDirectory !== undefined)) return mode;
    return narrowedTo(usual, mode);
  });
}
