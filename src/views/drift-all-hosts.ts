import type { Overlap } from "../engine/hosts/entries.js";
import { isDue } from "../model/setup.js";
import { shortList } from "../model/short-list.js";
import type { State } from "../model/state.js";
import type { AllHostsDrift, HostDrift } from "../workflows/drift/all-hosts.js";
import { paint, STATE_COLOURS } from "./colour.js";
import { unsyncedLines } from "./drift.js";
import { ago, count, printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { stepStateCell } from "./setup.js";
import { type Suggestion, suggestionLines } from "./suggestions.js";
import { type Cell, table } from "./table.js";

/** Clean hosts are named up to this many. */
const MAX_NAMED = 8;

const SYNC: Suggestion = ["dot sync", "take the repo's version"];
const RUN_STEPS: Suggestion = ["dot apply", "run the steps"];
const LOOK: Suggestion = ["dot drift", "see the details, and what to run"];

/**
 * Only the state of another host's file is known, so these are the likeliest commands to resolve
 * it.
 */
const SUGGESTIONS: Readonly<Record<State, Suggestion | undefined>> = {
  ok: undefined,
  modified: ["dot sync --save", "keep and share the edit"],
  outdated: SYNC,
  new: SYNC,
  unlinked: SYNC,
  missing: ["dot apply", "bring the deleted file back"],
  leftover: ["dot clean", "delete the leftover, after a sync"],
  conflict: LOOK,
  mode: LOOK,
  orphan: LOOK,
  error: LOOK,
};

export function allHostsOutput(found: AllHostsDrift, quiet: boolean): Output {
  const { local, hosts, overlaps } = found;
  const clean = !hosts.some(hasDrifted);
  return {
    json: () => ({
      clean,
      entries: hosts.flatMap(({ entries }) =>
        entries.map(({ host, path, state, repo }) => ({ host, path, state, repo })),
      ),
      repos: local.repos,
      setup: hosts.flatMap(({ host, setup }) =>
        setup.map((step) => ({ host: host.name, ...step })),
      ),
      hosts: hosts.map(({ host: { id, name, self, lastSeen }, entries, orphans, setup }) => ({
        id,
        name,
        self,
        lastSeen: new Date(lastSeen).toISOString(),
        orphans: orphans + entries.filter(({ state }) => state === "orphan").length,
        setup,
      })),
      overlaps,
    }),
    text: (screen) => (quiet ? "" : allHostsText(screen, found)),
    exit: clean ? 0 : 1,
  };
}

export function overlapLine({ path, hosts }: Overlap): string {
  const where = new Intl.ListFormat("en").format(hosts);
  return `${paint("red", "Edited on several hosts:")} ${printable(`${path}, on ${where}`)}. Save it on one, then \`dot sync\` and \`dot merge\` on the rest.`;
}

async function allHostsText(
  screen: Screen,
  { local, hosts, overlaps }: AllHostsDrift,
): Promise<string> {
  const rows = hosts.flatMap(toRows);
  const drifted = hosts.filter(hasDrifted);
  const clean = hosts.filter((each) => !hasDrifted(each));
  const states = drifted.flatMap(({ entries, orphans }) => [
    ...entries.map(({ state }) => state),
    ...(orphans > 0 ? (["orphan"] as const) : []),
  ]);
  const summary = `${drifted.length} of ${count(hosts.length, "host")} drifted. On that host:`;
  const isAlone = hosts.length === 1 && hosts[0]?.host.self;
  return [
    ...(rows.length > 0 ? [await table(screen, ["HOST", "STATE", "PATH", "AS OF"], rows), ""] : []),
    ...overlaps.map(overlapLine),
    ...(clean.length > 0 ? [cleanLine(clean)] : []),
    ...(drifted.length > 0 ? [summary] : []),
    ...suggestionLines([
      ...(drifted.some(({ setup }) => setup.some(isDue)) ? [RUN_STEPS] : []),
      ...[...new Set(states)].map((state) => SUGGESTIONS[state]).filter((it) => it !== undefined),
    ]),
    ...(isAlone ? ["Other hosts appear here once they and this one have run `dot sync`."] : []),
    ...local.repos.flatMap(unsyncedLines),
  ].join("\n");
}

function hasDrifted({ entries, orphans, setup }: HostDrift): boolean {
  return orphans > 0 || setup.some(isDue) || entries.some(({ state }) => state !== "ok");
}

function toRows({ host, entries, orphans, setup }: HostDrift): Cell[][] {
  const ages = new Map(host.states.map(({ repo, at }) => [repo, ago(at)]));
  const row = (state: State, what: string, age: string | undefined): Cell[] => [
    host.name,
    { text: state, colour: STATE_COLOURS[state] },
    what,
    age ?? "now",
  ];
  return [
    ...entries.map(({ state, path, repo }) => row(state, path, ages.get(repo ?? ""))),
    ...(orphans > 0 ? [row("orphan", `(${count(orphans, "file")})`, ago(host.lastSeen))] : []),
    ...setup.filter(isDue).map(({ name, state }) => {
      const age = host.self ? "now" : ago(host.lastSeen);
      return [host.name, stepStateCell(state), `the step ${name}`, age];
    }),
  ];
}

/** The hosts that synced longest ago come first, because their "clean" is the least certain. */
function cleanLine(clean: readonly HostDrift[]): string {
  const named = clean
    .map(({ host }) => host)
    .sort((a, b) => a.lastSeen - b.lastSeen)
    .map(({ name, self, lastSeen }) => `${printable(name)} (${self ? "now" : ago(lastSeen)})`);
  return `No drift on ${shortList(named, MAX_NAMED)}.`;
}
