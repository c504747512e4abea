import type { HostSummary } from "../engine/hosts/summaries.js";
import { isDue } from "../model/setup.js";
import { STATES } from "../model/state.js";
import { ago, count } from "./format.js";
import type { Screen } from "./output.js";
import { table } from "./table.js";

export function hostJson({ id, name, self, os, profile, lastSeen, counts }: HostSummary): object {
  return { id, name, self, os, profile, lastSeen: new Date(lastSeen).toISOString(), counts };
}

export async function hostsText(screen: Screen, hosts: readonly HostSummary[]): Promise<string> {
  const rows = hosts.map(({ name, self, os, profile, lastSeen, counts, setup }) => {
    const due = setup.filter(isDue).length;
    const drift = STATES.filter((state) => state !== "ok" && counts[state] > 0)
      .map((state) => `${counts[state]} ${state}`)
      .concat(due > 0 ? `${count(due, "step")} due` : [])
      .join(", ");
    const seen = self ? "this host" : ago(lastSeen);
    return [name, os, profile, seen, String(counts.ok), drift || "none"];
  });
  const next =
    hosts.length === 1
      ? "Other hosts appear here once they and this one have run `dot sync`."
      : "`dot drift --all-hosts` names the files.";
  return `${await table(screen, ["HOST", "OS", "PROFILE", "LAST SEEN", "OK", "DRIFT"], rows)}\n\n${next}`;
}
