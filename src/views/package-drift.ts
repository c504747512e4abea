import { shellWord } from "../model/shell-word.js";
import { MANAGERS } from "../packages/managers.js";
import type { PackageDrift, Reference } from "../workflows/packages/drift.js";
import { ago, count, printable } from "./format.js";
import type { Output } from "./output.js";
import { failureLines, paragraphs } from "./packages.js";
import { suggestionLines } from "./suggestions.js";
import { type Cell, table } from "./table.js";

export const NOTHING_SAVED = "There are no package lists yet. `dot packages save` writes them.";

export function packageDriftOutput(drift: PackageDrift): Output {
  const { reference, findings, failed, absent } = drift;
  const clean = findings.length + failed.length === 0;
  const rows = findings.map(({ state, manager, name }): Cell[] => [
    { text: state, colour: state === "missing" ? "yellow" : "cyan" },
    manager,
    name,
  ]);
  return {
    json: () => ({
      clean,
      entries: findings.map(({ manager, name, state }) => ({ manager, name, state })),
      failed,
      absent,
    }),
    text: async (screen) =>
      paragraphs(
        rows.length > 0 ? await table(screen, ["STATE", "MANAGER", "NAME"], rows) : "",
        failed.flatMap(failureLines),
        reference ? [...summary(drift, reference), ...absent.map(absentLine)] : NOTHING_SAVED,
      ),
    exit: clean ? 0 : 1,
  };
}

export function absentLine({ manager, listed }: PackageDrift["absent"][number]): string {
  if (manager === "applications") {
    return `Skipped ${count(listed, "application")}: this machine has no folder of applications.`;
  }
  return `Skipped ${count(listed, "package")} of ${manager}, which is not on this machine.`;
}

function summary({ findings, failed }: PackageDrift, reference: Reference): string[] {
  const against = printable(
    reference.type === "host"
      ? `${reference.name}, as saved ${ago(reference.at)}`
      : `the lists in ${reference.lists.directory}`,
  );
  if (findings.length === 0) {
    return [`No ${failed.length > 0 ? "other " : ""}package drift against ${against}.`];
  }
  const missing = findings.filter(({ state }) => state === "missing");
  const extra = findings.length - missing.length;
  const isOwn = reference.type === "lists" && reference.own;
  const { profile } = reference.type === "lists" ? reference.lists : reference;
  const install = `dot packages install${isOwn ? "" : ` --from ${shellWord(profile)}`}`;
  const byHand = missing.filter(({ manager }) => !MANAGERS[manager].install).length;
  const suggestions: [applies: boolean, command: string, effect: string][] = [
    [missing.length > byHand, install, "install what is missing"],
    [isOwn && extra > 0, "dot packages save", "add what is extra to the lists"],
    [
      isOwn && missing.length > 0,
      "dot packages save --prune",
      "take what is missing off the lists",
    ],
  ];
  return [
    `${missing.length} missing and ${extra} extra here, against ${against}.`,
    ...suggestionLines(suggestions.filter(([applies]) => applies).map(([, ...step]) => step)),
  ];
}
