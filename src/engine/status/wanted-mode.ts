import type { Entry } from "../../model/entry.js";
import { type Base, isEncrypted, isLinked } from "../../model/finding.js";
import { isExecutable, narrowedTo, usualMode, withExecutable } from "../../model/mode.js";
import { type Content, modeOf, sameContent } from "../../model/snapshot.js";
import { newFileMode } from "../../system/default-modes.js";
import type { TargetInfo } from "./inspect-target.js";

type Seen = Pick<TargetInfo, "actual" | "linkKind">;

/** The manifest's exact mode, or else the source's executable bit on this host's own permissions. */
export function wantedMode(entry: Entry, content: Content, seen: Seen, base?: Base): number {
  if (entry.mode !== undefined) return entry.mode;
  return withExecutable(hostMode(entry, content, seen, base), isExecutable(modeOf(content) ?? 0));
}

/** Only its owner may read a file that holds a value under `secrets`, unless the manifest gives a mode. */
export function asPrivate(entry: Entry, content: Content): Entry {
  return {
    ...entry,
    mode: entry.mode ?? withExecutable(0o600, isExecutable(modeOf(content) ?? 0)),
  };
}

/** The base's mode applies until a new one is saved, so that any chmod shows as drift. */
function hostMode(entry: Entry, content: Content, seen: Seen, base: Base | undefined): number {
  const { actual } = seen;
  const agreed = base?.mode ?? null;
  if (actual.kind !== "file") return agreed ?? firstMode(entry, content);
  if (!base || agreed === null) {
    const isAdopted = sameContent(actual, content);
    return isAdopted ? actual.mode : narrowedTo(actual.mode, usualMode(false));
  }
  // git writes a linked file with the umask, which may narrow its mode.
  return isLinked(seen) && !sameContent(actual, base) ? agreed & actual.mode : agreed;
}

/** A link shows its source's own permissions, which may be narrower on purpose. */
function firstMode(entry: Entry, content: Content): number {
  if (isEncrypted({ entry })) return 0o600;
  const source = entry.method === "copy" ? null : modeOf(content);
  return source === null ? newFileMode() : narrowedTo(source, usualMode(false));
}
