import type { Failure } from "../workflows/packages/installed.js";
import type { PackageInventory } from "../workflows/packages/list.js";
import type { ManagerChanges, Saved } from "../workflows/packages/save.js";
import { paint } from "./colour.js";
import { count, printable } from "./format.js";
import type { Output } from "./output.js";
import { resultJson, resultOutput } from "./result.js";
import { suggestionLines } from "./suggestions.js";
import { table } from "./table.js";

/** More names than this are only counted. */
const NAMED = 5;

export function inventoryOutput({ packages, failed }: PackageInventory): Output {
  const rows = packages.map(({ manager, name, version }) => [manager, name, version ?? ""]);
  const managers = new Set(packages.map(({ manager }) => manager)).size;
  return {
    json: () => ({ packages, failed }),
    text: async (screen) =>
      paragraphs(
        rows.length > 0 ? await table(screen, ["MANAGER", "NAME", "VERSION"], rows) : "",
        failed.flatMap(failureLines),
        rows.length > 0
          ? `${count(rows.length, "package")} from ${count(managers, "manager")}.`
          : "No packages were found.",
      ),
    exit: failed.length > 0 ? 1 : 0,
  };
}

export function savedOutput(saved: Saved, dryRun: boolean): Output {
  const tallies = saved.managers.filter(({ installed, removed, kept }) =>
    [installed, removed.length, kept.length].some(Boolean),
  );
  const rows = tallies.map((tally) => [
    tally.manager,
    String(tally.installed),
    describeChanges(tally),
  ]);
  const kept = tallies.reduce((sum, tally) => sum + tally.kept.length, 0);
  const idle = rows.length > 0 ? "The lists are up to date." : "No packages were found.";
  const result = resultOutput(saved, dryRun, idle);
  return {
    ...result,
    json: () => ({ ...resultJson(saved), managers: saved.managers }),
    text: async (screen) =>
      paragraphs(
        rows.length > 0 ? await table(screen, ["MANAGER", "INSTALLED", "LIST"], rows) : "",
        String(await result.text(screen)),
        kept === 0
          ? []
          : [
              `${count(kept, "package stays", "packages stay")} listed, though not installed here.`,
              ...suggestionLines([
                ["dot packages install", "install what is missing"],
                ["dot packages save --prune", "take what is missing off the lists"],
              ]),
            ],
      ),
  };
}

export function failureLines({ manager, message, hint }: Failure): string[] {
  return [
    `${paint("red", "failed")}  ${manager}: ${printable(message)}`,
    `        hint: ${printable(hint)}`,
  ];
}

/** Joins those parts that have anything in them, with an empty line between. */
export function paragraphs(...parts: readonly (string | readonly string[])[]): string {
  return parts
    .map((part) => (typeof part === "string" ? part : part.join("\n")))
    .filter((part) => part !== "")
    .join("\n\n");
}

function describeChanges({ added, removed }: ManagerChanges): string {
  const some = (verb: string, names: readonly string[]): string[] =>
    names.length === 0 ? [] : [`${verb} ${names.length > NAMED ? names.length : names.join(", ")}`];
  return [...some("added", added), ...some("removed", removed)].join("; ") || "same packages";
}
