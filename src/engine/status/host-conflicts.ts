import type { Finding } from "../../model/finding.js";
import type { HostConflict } from "../../model/host-conflict.js";
import type { PathScope } from "../../model/path-scope.js";
import { ABSENT } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import type { Wanted } from "../wanted/wanted.js";

/**
 * Makes a `conflict` of each target whose source another host has changed too. A source that has no
 * target here, such as the manifest, gets a finding under its own path.
 */
export function withHostConflicts(
  inspector: Inspector,
  wanted: Wanted,
  findings: readonly Finding[],
  scope: PathScope,
): readonly Finding[] {
  if (wanted.conflicts.size === 0) return findings;
  const marked = findings.map((finding): Finding => {
    const source = finding.entry ? finding.entry.source : finding.base?.source;
    const conflict = source && wanted.conflicts.get(source)?.conflict;
    if (!conflict || finding.members || (finding.state === "ok" && !finding.entry)) return finding;
    // The other host may have encrypted what this one still has in clear.
    if (finding.problem && finding.problem.code !== "not-encrypted") return finding;
    return {
      ...finding,
      state: "conflict",
      problem: undefined,
      source: inspector.snapshot(conflict.source),
      hostConflict: { ...conflict, localState: finding.state },
    };
  });
  const shown = new Set(marked.map(({ hostConflict }) => hostConflict?.source));
  const others = [...wanted.conflicts]
    .filter(([source]) => !shown.has(source) && scope.has(source))
    .map(([, { repo, conflict }]) => atSource(inspector, repo, conflict));
  return [...marked, ...others];
}

function atSource(inspector: Inspector, repo: string, conflict: HostConflict): Finding {
  const source = inspector.snapshot(conflict.source);
  return {
    path: conflict.source,
    state: "conflict",
    repo,
    hostConflict: { ...conflict, localState: "ok" },
    linkKind: "none",
    onDisk: source,
    actual: source,
    source,
    wanted: ABSENT,
  };
}
