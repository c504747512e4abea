import type { Result } from "../model/plan.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import type { Cloned } from "../workflows/repo/clone.js";
import type { RepoRemote } from "../workflows/repo/remote.js";
import { printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { DRY_RUN_NOTE, resultJson, resultOutput, resultText } from "./result.js";
import { table } from "./table.js";

export async function reposText(screen: Screen, repos: readonly Repo[]): Promise<string> {
  if (repos.length === 0)
    return "No repo yet. `dot track <file>` makes one; `dot repo add <path>` uses yours.";
  return table(
    screen,
    ["NAME", "PATH", "LAYOUT", "TARGET", "METHOD", "TRUSTED"],
    repos.map(({ name, path, layout, target, method, trusted }) => [
      name,
      path,
      layout,
      target,
      method ?? "default",
      trusted ? "yes" : "no",
    ]),
  );
}

export function addedOutput(added: Cloned, dryRun: boolean): Output {
  if (!added.repo) return resultOutput(added, dryRun);
  const { name, path, layout, trusted } = added.repo;
  const verb =
    { add: "Added", update: "Updated" }[added.changes[0]?.action ?? ""] ?? "Already added:";
  const lines = [
    `${dryRun ? "Would add" : verb} ${printable(path)} as ${name}, with the layout ${layout}.`,
    ...(added.skipped.length > 0 ? [resultText({ ...added, changes: [] }, false, "")] : []),
    ...(trusted ? [] : [`None of its commands run until \`dot repo trust ${shellWord(name)}\`.`]),
    ...(added.asks?.trust && !dryRun
      ? [`\`dot repo trust ${shellWord(name)} --dry-run\` lists them.`]
      : []),
    ...(added.asks?.answers ? ["It has questions for this host, which `dot apply` asks."] : []),
    dryRun ? DRY_RUN_NOTE : "Next: `dot drift` shows how this machine stands.",
  ];
  return {
    ...resultOutput(added, dryRun),
    json: () => ({ ...resultJson(added), repo: added.repo }),
    text: () => lines.join("\n"),
  };
}

export function removedOutput(removed: Result, dryRun: boolean): Output {
  const output = resultOutput(removed, dryRun);
  const note = "The repo's directory stays where it is, and so do the files that it deployed.";
  return { ...output, text: async (screen) => `${await output.text(screen)}\n${note}` };
}

export function remoteOutput(remote: RepoRemote, dryRun: boolean): Output {
  const { repo, url, changes } = remote;
  const text = (): string => {
    if (url === undefined) return `${repo.name} has no remote. \`dot repo remote <url>\` sets one.`;
    if (changes.length === 0) return printable(url);
    return dryRun
      ? `${repo.name} would sync with ${printable(url)}.\n${DRY_RUN_NOTE}`
      : `${repo.name} now syncs with ${printable(url)}.\nNext: \`dot sync\`.`;
  };
  return { json: () => ({ ...resultJson(remote), repo: repo.name, url: url ?? null }), text };
}
