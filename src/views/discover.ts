import { THIS_OS } from "../apps/app.js";
import type { CatalogueRow, Discovery } from "../workflows/discover.js";
import { byteSize, count } from "./format.js";
import type { Screen } from "./output.js";
import { table } from "./table.js";

export async function discoverText(screen: Screen, found: readonly Discovery[]): Promise<string> {
  const [first] = found;
  if (!first) return "Nothing new here. `dot discover --all` shows where dot looks.";
  const rows = found.map(({ name, files, size, paths }) => [
    name,
    String(files),
    byteSize(size),
    paths.join(", "),
  ]);
  return [
    await table(screen, ["APP", "FILES", "SIZE", "PATHS"], rows),
    "",
    `${count(found.length, "program has", "programs have")} files that are not tracked.`,
    `  dot track --app ${first.name}  takes one, without its caches, histories and credentials`,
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
