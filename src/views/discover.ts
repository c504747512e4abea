import { THIS_OS } from "../apps/app.js";
import type { CatalogueRow, Discovery } from "../workflows/discover/discover.js";
import type { Unmanaged } from "../workflows/discover/unmanaged.js";
import { byteSize, count, printable } from "./format.js";
import type { Screen } from "./output.js";
import { suggestionLines } from "./suggestions.js";
import { table } from "./table.js";

export async function discoverText(screen: Screen, found: readonly Discovery[]): Promise<string> {
  const [first] = found;
  if (!first)
    return "Nothing new from the programs that dot knows. `dot discover --unmanaged` lists the other dotfiles.";
  const rows = found.map(({ name, files, size, paths }) => [
    name,
    String(files),
    byteSize(size),
    paths.join(", "),
  ]);
  return [
    await table(screen, ["APP", "FILES", "SIZE", "PATHS"], rows),
    "",
    ...found.flatMap(({ name, installed }) =>
      installed.length > 0
        ? `${name} also loads ${printable(installed.join(", "))}: install that on each machine.`
        : [],
    ),
    `${count(found.length, "program has", "programs have")} files that are not tracked.`,
    ...suggestionLines([
      [`dot track --app ${first.name}`, "takes one, without its caches, histories and credentials"],
      ["dot discover --unmanaged", "lists every other dotfile too"],
    ]),
  ].join("\n");
}

/** A pipe gets only the paths, as `dot track --stdin` reads them. */
export function unmanagedText({ isPiped }: Screen, entries: readonly Unmanaged[]): string {
  if (isPiped) return entries.map(({ path }) => path).join("\n");
  if (entries.length === 0) return "Every dotfile is managed or ignored.";
  return [
    ...entries.map(({ path, kind }) => printable(path) + (kind === "directory" ? "/" : "")),
    "",
    `${count(entries.length, "path is", "paths are")} in no repo.`,
    ...suggestionLines([
      ["dot track <path>", "takes one"],
      ["dot ignore <path>", "keeps one off this list"],
    ]),
  ].join("\n");
}

export function catalogueText(screen: Screen, apps: readonly CatalogueRow[]): Promise<string> {
  const rows = apps.map(({ name, title, kind, ...paths }) => [
    name,
    title,
    kind,
    paths[THIS_OS].join(", ") || "(not on this system)",
  ]);
  return table(screen, ["APP", "PROGRAM", "KIND", "PATHS"], rows);
}
