import type { Context } from "../../engine/context.js";
import { hostEventsSince, type RecordedEvent, versionsSince } from "../../ledger/activity.js";
import { DAY } from "../../model/duration.js";
import type { Path } from "../../model/paths.js";

const DAYS = 30;
const LATEST = 5;

export interface ActivityEvent extends RecordedEvent {
  readonly host: string;
}

export interface Activity {
  /** Oldest first, each by its midnight in UTC. */
  readonly days: readonly { readonly start: number; readonly changes: number }[];
  readonly latest: readonly ActivityEvent[];
}

/** The last month's changes to these files on these hosts. */
export function activity(
  { ledger, host: self }: Pick<Context, "ledger" | "host">,
  hosts: readonly { readonly id: string; readonly name: string }[],
  paths: ReadonlySet<Path>,
): Activity {
  const since = (Math.floor(Date.now() / DAY) - DAYS + 1) * DAY;
  const names = new Map(hosts.map(({ id, name }) => [id, name]));
  const days = Array.from({ length: DAYS }, (_, day) => ({ start: since + day * DAY, changes: 0 }));
  let latest: ActivityEvent[] = [];
  const note = (id: string, { at, path, event }: RecordedEvent): void => {
    const host = names.get(id);
    if (host === undefined || !paths.has(path)) return;
    // Another host's clock may be ahead.
    const day = days[Math.min(Math.floor((at - since) / DAY), DAYS - 1)];
    if (day) day.changes++;
    if (at <= (latest[LATEST - 1]?.at ?? 0)) return;
    latest = [...latest, { at, path, event, host }].sort((a, b) => b.at - a.at).slice(0, LATEST);
  };
  for (const version of versionsSince(ledger, since)) note(self.id, version);
  for (const event of hostEventsSince(ledger, since)) note(event.host, event);
  return { days, latest };
}
