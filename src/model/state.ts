import { type Fingerprint, isContent, modeOf, type Snapshot, sameContent } from "./snapshot.js";

/** In the order in which they are shown. */
export const STATES = [
  "error",
  "conflict",
  "modified",
  "outdated",
  "new",
  "missing",
  "unlinked",
  "mode",
  "leftover",
  "orphan",
  "ok",
] as const;

export type State = (typeof STATES)[number];

/** The three versions of one target. */
export interface Sides {
  /** What the repos ask for; `absent` only if every repo is known not to want it. */
  readonly wanted: (Fingerprint & { readonly mode?: number | null }) | "absent" | "unknown";
  /** What the ledger recorded when disk and repo last agreed. */
  readonly base: Fingerprint | undefined;
  /** What is on disk, seen through a link to its source. */
  readonly actual: Snapshot;
  /** Whether it is a link where a link is wanted, and a copy where a copy is. */
  readonly rightKind: boolean;
}

export function classify({ wanted, base, actual, rightKind }: Sides): State {
  if (wanted === "unknown") return "error";
  if (wanted === "absent") {
    if (actual.kind === "absent") return "ok";
    return base ? "leftover" : "orphan";
  }
  if (actual.kind === "absent") return base ? "missing" : "new";
  if (sameContent(actual, wanted)) {
    if (!rightKind) return "unlinked";
    return modeOf(actual) === (wanted.mode ?? null) ? "ok" : "mode";
  }
  if (!base || !isContent(actual)) return "conflict";
  if (sameContent(actual, base)) return "outdated";
  return sameContent(wanted, base) ? "modified" : "conflict";
}
