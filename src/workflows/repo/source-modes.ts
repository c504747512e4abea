import type { Veil } from "../../git/veil.js";
import { narrowedTo } from "../../model/mode.js";
import type { OpenRepo } from "../session/repos.js";

/**
 * Gives the files that git has written the permissions that the repo's reading allows. Whether a
 * source that this host does not deploy is private cannot be told here, so a new one stays so.
 */
export function openUp(veil: Veil, { reading }: OpenRepo): void {
  if (!veil.used) return;
  const entries = new Map(reading.entries.map((entry) => [entry.source, entry]));
  const sources = new Set(reading.sources());
  veil.lift((path, usual, isNew) => {
    const entry = entries.get(path);
    if (!entry) return isNew && sources.has(path) ? usual & 0o700 : usual;
    const { mode, method, origin, via } = entry;
    if (mode === undefined || origin.type === "directory") return usual;
    if (origin.type === "file" && (method !== "copy" || via !== undefined)) return mode;
    return narrowedTo(usual, mode);
  });
}
