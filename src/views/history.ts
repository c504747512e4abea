import { formatMode } from "../model/mode.js";
import { shellPath } from "../model/shell-word.js";
import type { HistoryEvent } from "../workflows/history/event.js";
import type { History } from "../workflows/history/history.js";
import { paint } from "./colour.js";
import { byteSize, localTime, printable } from "./format.js";
import type { Screen } from "./output.js";
import { patchText } from "./patch.js";
import { table } from "./table.js";

export function historyJson({ path, isOneFile, timeline }: History): object {
  const versions = timeline.map(({ path, at, mode, change, ...rest }) => ({
    path: isOneFile ? undefined : path,
    ...rest,
    at: new Date(at).toISOString(),
    mode: mode === null ? null : formatMode(mode),
    patch: change?.patch,
  }));
  return { path: path ?? undefined, versions };
}

export async function historyText(
  screen: Screen,
  { path, isOneFile, isFiltered, timeline }: History,
  patch: boolean,
): Promise<string> {
  if (timeline.length === 0) {
    if (isFiltered) return "No version matches.";
    return path
      ? `${printable(path)} has no history yet: \`dot apply\` starts it.`
      : "There is no history yet: `dot track <file>` starts it.";
  }
  const cellsOf = isOneFile ? toCells : toCellsWithPath;
  if (patch) return timeline.map((item) => withPatch(screen, cellsOf(item), item)).join("\n\n");
  const head = ["VERSION", "WHEN", "HOST", "EVENT", isOneFile ? "SIZE" : "PATH", "DETAIL"];
  const rows = await table(screen, head, timeline.map(cellsOf));
  if (!isOneFile || !path) return `${rows}\n\n\`dot history <file> --patch\` shows each change.`;
  const earlier = timeline
    .filter((it) => it.event === "committed" || (it.version !== null && it.size !== null))
    .slice(0, 2)
    .at(-1);
  if (!earlier) return rows;
  const which = `${printable(shellPath(path))} --at ${versionLabel(earlier)}`;
  return `${rows}\n\n\`dot show ${which}\` prints a version; \`dot restore\` puts it back.`;
}

/**
 * The value of `--at` that names this event. Another host's events have none, since their content
 * is not here.
 */
export function versionLabel({
  version,
  commit,
}: Pick<HistoryEvent, "version" | "commit">): string {
  return version?.toString() ?? commit?.id.slice(0, 7) ?? "";
}

function toCells(item: HistoryEvent): string[] {
  const { at, host, event, size, mode } = item;
  return [
    versionLabel(item),
    localTime(at),
    host ?? "",
    event,
    size === null ? "" : byteSize(size),
    detailOf(item) || (mode === null ? "" : formatMode(mode)),
  ];
}

function toCellsWithPath(item: HistoryEvent): string[] {
  return [...toCells(item).slice(0, -2), item.path, detailOf(item)];
}

function detailOf({ match, value, commit }: HistoryEvent): string {
  if (value !== undefined) return value ?? "removed the key";
  return [match && `${match} the text`, commit?.subject].filter(Boolean).join(": ");
}

function withPatch(screen: Screen, cells: readonly string[], item: HistoryEvent): string {
  const heading = paint("yellow", printable(cells.filter(Boolean).join("  ")));
  return item.change ? `${heading}\n${patchText(screen, item.change)}` : heading;
}
