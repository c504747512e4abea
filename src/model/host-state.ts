import type { Path } from "./paths.js";
import type { Method } from "./repo.js";
import type { StepSummary } from "./setup.js";

/** The states that a host tells others about. Orphans are only counted. */
export const SHARED_STATES = [
  "ok",
  "modified",
  "outdated",
  "conflict",
  "new",
  "missing",
  "unlinked",
  "mode",
  "leftover",
  "error",
] as const;
export type SharedState = (typeof SHARED_STATES)[number];

/** What one host says about one repo. Times are in milliseconds, by that host's clock. */
export interface HostState {
  readonly host: { readonly id: string; readonly name: string; readonly os: string };
  readonly repo: string;
  /** The repo's branch and folder on the remote, which tell it from another repo there. */
  readonly place?: string | undefined;
  readonly profile: string;
  /** Orders the states of one host, so that no clock has to be trusted. */
  readonly sequence: number;
  readonly at: number;
  /** The commit that the entries were compared with, if the repo was at one. */
  readonly commit: string | null;
  readonly orphans: number;
  readonly entries: readonly SharedEntry[];
  readonly events: readonly SharedEvent[];
  readonly packages: readonly { manager: string; at: number; names: readonly string[] }[];
  /** Left out if the repo has no set-up steps for the host. */
  readonly setup?: readonly StepSummary[] | undefined;
}

/** Hash and size are null for rendered or secret content. */
interface SharedContent {
  readonly hash: string | null;
  readonly size: number | null;
  readonly mode: number | null;
}

export interface SharedEntry extends SharedContent {
  readonly path: Path;
  readonly state: SharedState;
  /** Relative to the repo, which each host keeps in a place of its own. */
  readonly source: string | null;
  readonly kind: string | null;
  readonly method: Method | null;
}

export interface SharedEvent extends SharedContent {
  readonly path: Path;
  readonly at: number;
  readonly event: string;
}

/** What has become of an entry's source since its host last looked. */
export type SourceChange = "changed" | "dropped";

const AFTER: Readonly<Record<SourceChange, Partial<Record<SharedState, SharedState>>>> = {
  changed: { ok: "outdated", modified: "conflict" },
  dropped: { ok: "leftover", modified: "leftover", outdated: "leftover", conflict: "leftover" },
};

/** The state that a host will find once it has the repo as it is now. */
export function stateAfter(reported: SharedState, change: SourceChange): SharedState {
  return AFTER[change][reported] ?? reported;
}
