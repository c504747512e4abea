import type { Problem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT } from "../../model/snapshot.js";
import { classify } from "../../model/state.js";

/** The finding for a path that a problem keeps from being classified. */
export function errorFinding(
  path: Path,
  problem: Problem,
  repo: string | null,
  known: Pick<Finding, "entry" | "base"> = {},
): Finding {
  const state = classify({ wanted: "unknown", base: known.base, actual: ABSENT, rightKind: true });
  const sides = { onDisk: ABSENT, actual: ABSENT, wanted: ABSENT, source: ABSENT };
  return { path, state, repo, problem, linkKind: "none", ...sides, ...known };
}
