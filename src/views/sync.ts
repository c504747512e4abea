import { summariseSteps } from "../model/setup.js";
import { shellWord } from "../model/shell-word.js";
import type { Synced } from "../workflows/sync/sync.js";
import { driftText } from "./drift.js";
import { overlapLine } from "./drift-all-hosts.js";
import { count } from "./format.js";
import type { Output, Screen } from "./output.js";
import { DRY_RUN_NOTE, resultJson, resultOutput, resultText } from "./result.js";

type Repo = Synced["repos"][number];

export function syncedOutput(synced: Synced, dryRun: boolean): Output {
  const { host, repos, findings, steps, edits, overlaps, onlyPulls } = synced;
  const drifted = findings.filter(({ state }) => state !== "ok");
  const json = (): object => ({
    ...resultJson(synced),
    repos: reposJson(repos),
    entries: drifted.map(({ path, state, repo }) => ({ host, path, state, repo })),
    setup: summariseSteps(steps),
    overlaps,
  });
  const text = async (screen: Screen): Promise<string> => {
    const summary = repos.map((it) => repoLine(it, dryRun, onlyPulls) + trustNote(it)).join("\n");
    if (dryRun) return `${summary}\n\n${resultText(synced, true, DRY_RUN_NOTE)}`;
    // A commit is not among what `dot undo` takes back, so the repo's line counts those.
    const changes = synced.changes.filter(({ type }) => type !== "commit");
    // A repo's own error has just been named among the skips.
    const named = new Set(
      repos.flatMap(({ repo, skipped }) => (skipped.length > 0 ? repo.path : [])),
    );
    const unnamed = findings.filter(({ path }) => !named.has(path));
    const drift = {
      host,
      edits,
      findings: unnamed,
      total: unnamed.length,
      repos: repos.map(({ repo }) => ({ name: repo.name, ...NOTHING_PENDING })),
      pendingActions: [],
      steps,
    };
    return [
      summary,
      resultText({ ...synced, changes }, false, ""),
      // "No drift" is left out after a skip, because it would suggest that nothing needs the user.
      (named.size === 0 || unnamed.some(({ state }) => state !== "ok")) &&
        (await driftText(screen, drift, false)),
      overlaps.map(overlapLine).join("\n"),
    ]
      .filter(Boolean)
      .join("\n\n");
  };
  return { ...resultOutput(synced, dryRun), json, text };
}

/** What is left uncommitted or unpushed has been named already, with its reason. */
const NOTHING_PENDING = { uncommitted: 0, unpushed: 0 };

export function reposJson(repos: readonly Repo[]): object[] {
  return repos.map(({ repo, committed, pulled, pushed, imported, published }) => {
    return { name: repo.name, committed: committed.length, pulled, pushed, imported, published };
  });
}

export function repoLine(synced: Repo, dryRun: boolean, onlyPulls: boolean): string {
  const { repo, git, committed, pulled, pushed, imported, skipped } = synced;
  const done = [
    committed.length > 0 &&
      `${dryRun ? "would commit" : "committed"} ${count(committed.length, "file")}`,
    pulled > 0 && `pulled ${count(pulled, "commit")}`,
    pushed > 0 && `pushed ${count(pushed, "commit")}`,
    imported > 0 && `heard from ${count(imported, "host")}`,
    dryRun &&
      git === "remote" &&
      (onlyPulls ? "would pull (`dot diff --incoming` shows what)" : "would pull and push"),
    git === "none" && "not in git",
    git === "local" && "no remote yet (`dot repo remote <url>` sets one)",
    skipped.length > 0 && "work is left undone",
  ].filter(Boolean);
  return `${repo.name}: ${done.join(", ") || "up to date"}.`;
}

function trustNote({ repo }: Repo): string {
  return repo.trusted
    ? ""
    : ` It is untrusted, so only \`dot apply\` deploys it; see \`dot repo trust ${shellWord(repo.name)}\`.`;
}
