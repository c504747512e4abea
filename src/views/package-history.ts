import { groupBy } from "../model/group-by.js";
import type { PackageEvent } from "../workflows/packages/history.js";
import type { Colour } from "./colour.js";
import { count, localTime, printable } from "./format.js";
import type { Output } from "./output.js";
import { type Cell, table } from "./table.js";

const COLOURS: Readonly<Record<PackageEvent["event"], Colour>> = {
  found: "dim",
  added: "green",
  removed: "red",
  changed: "yellow",
};

export function packageHistoryOutput(events: readonly PackageEvent[], name?: string): Output {
  const nothing = name === undefined ? "No packages are" : `No package named ${printable(name)} is`;
  return {
    json: () => ({
      events: events.map((each) => ({ ...each, at: new Date(each.at).toISOString() })),
    }),
    text: (screen) =>
      events.length > 0
        ? table(screen, ["WHEN", "EVENT", "MANAGER", "NAME", "VERSION"], toRows(events))
        : `${nothing} recorded. Each \`dot packages save\` takes a snapshot.`,
  };
}

/** All that a manager's first snapshot held shares one row. */
function toRows(events: readonly PackageEvent[]): Cell[][] {
  const groups = groupBy(events, (each) => (each.event === "found" ? each.manager : each));
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const { at, event, manager, name, previous, version } = first;
    const what =
      rest.length > 0
        ? [count(rest.length + 1, "package"), ""]
        : [name, [previous, version].filter(Boolean).join(" → ")];
    return [[localTime(at), { text: event, colour: COLOURS[event] }, manager, ...what]];
  });
}
