import type { Output } from "../cli/command.js";
import type { Result } from "../model/plan.js";
import type { Repo } from "../model/repo.js";
import { resultJson } from "./result.js";
import { table } from "./table.js";
import { printable } from "./words.js";

export async function reposText(repos: readonly Repo[]): Promise<string> {
  if (repos.length === 0)
    return "No repo yet. `dot track <file>` makes one; `dot repo add <path>` uses yours.";
  return table(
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

export function addedOutput(added: Result & { readonly repo: Repo }, dryRun: boolean): Output {
  const { name, path, layout, trusted } = added.repo;
  const verb =
    { add: "Added", update: "Updated" }[added.changes[0]?.action ?? ""] ?? "Already added:";
  const lines = [
    `${dryRun ? "Would add" : verb} ${printable(path)} as ${name}, with the layout ${layout}.`,
    ...(trusted ? [] : [`None of its commands run until \`dot repo trust ${name}\`.`]),
    dryRun ? "Dry run: nothing was changed." : "Next: `dot drift` shows how this machine stands.",
  ];
  return { json: () => ({ ...resultJson(added), repo: added.repo }), text: () => lines.join("\n") };
}
