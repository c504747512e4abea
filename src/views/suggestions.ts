import {
  awaitsFetch,
  becameDirectory,
  type Finding,
  isEditedLeftover,
  isLinked,
  isLocalChmod,
  isTooPermissive,
} from "../model/finding.js";
import { isContent } from "../model/snapshot.js";
import { paint } from "./colour.js";
import { printable } from "./format.js";

export type Suggestion = readonly [command: string, effect: string];

const TAKE: Suggestion = ["dot apply", "take the repo's version"];
const FETCH: Suggestion = ["dot apply", "fetch what is needed; that overwrites no edit"];
const KEEP: Suggestion = ["dot save", "keep the edit"];
const KEEP_LOCAL: Suggestion = ["dot save --force", "keep the local side"];
const KEEP_OWN: Suggestion = ["dot track <file>", "keep your version in the repo"];
const DISCARD: Suggestion = ["dot apply --force", "discard the edit"];

/** The commands that resolve a finding, the likeliest first. */
export function suggestionsFor(finding: Finding): Suggestion[] {
  if (awaitsFetch(finding)) return [finding.state === "modified" ? FETCH : TAKE];
  const isDownloaded = finding.entry?.origin.type === "download";
  switch (finding.state) {
    case "ok":
    case "error":
      return [];
    case "modified":
      if (isDownloaded) return [KEEP_OWN, DISCARD];
      return isLinked(finding) ? [KEEP] : [KEEP, DISCARD];
    case "conflict":
      if (isDownloaded) return [DISCARD, ["dot ignore <file>", "leave the file to this host"]];
      if (isMergeable(finding))
        return [["dot merge <file>", "join both sides"], KEEP_LOCAL, DISCARD];
      return isSavable(finding) ? [KEEP_LOCAL, DISCARD] : [DISCARD];
    case "outdated":
    case "new":
    case "unlinked":
      return [TAKE];
    case "missing":
      return [TAKE, ["dot untrack <file>", "let the deleted file go"]];
    case "mode":
      if (!isLocalChmod(finding) || isTooPermissive(finding)) return [TAKE];
      return isDownloaded ? [DISCARD] : [KEEP, DISCARD];
    case "leftover":
      return [
        isEditedLeftover(finding)
          ? ["dot clean --force", "delete the edited leftover"]
          : ["dot clean", "delete the leftover"],
      ];
    case "orphan":
      return [
        ["dot track <file>", "adopt the orphan"],
        ["dot ignore <file>", "leave the orphan alone"],
        ["dot clean --orphans", "delete the orphan"],
      ];
  }
}

/** A line for each command, with the effects in a column. A command is named only once. */
export function suggestionLines(suggestions: readonly Suggestion[]): string[] {
  const commands = new Map(suggestions);
  const width = Math.max(...[...commands.keys()].map((command) => command.length));
  return [...commands].map(
    ([command, effect]) => `  ${paint("bold", printable(command).padEnd(width))}  ${effect}`,
  );
}

function isMergeable({ hostConflict, source, onDisk, wanted }: Finding): boolean {
  if (hostConflict) return source.kind === "file" && hostConflict.theirVersion !== undefined;
  return onDisk.kind === "file" && wanted.kind === "file";
}

function isSavable(finding: Finding): boolean {
  const { hostConflict, entry, actual } = finding;
  if (hostConflict || becameDirectory(finding)) return true;
  const isStoredAsItIs =
    entry?.origin.type === "file" ||
    entry?.origin.type === "git" ||
    entry?.origin.type === "link" ||
    entry?.part?.type === "blocks";
  return isStoredAsItIs && !entry.linkedDirectory && isContent(actual);
}
