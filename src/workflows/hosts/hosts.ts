import { readHostEntries } from "../../ledger/host-entries.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { STATES, type State } from "../../model/state.js";
import { suggest } from "../../model/suggest.js";
import type { Session } from "../session/session.js";
import { type Survey, survey } from "../survey/survey.js";
import { type KnownHost, knownHosts } from "./other-hosts.js";
import { reckon } from "./reckon.js";

export type Counts = Record<State, number>;

export interface HostSummary extends KnownHost {
  readonly counts: Counts;
}

/** Every known host with its counts, this one first. Pass a survey of everything to spare another. */
export async function hostSummaries(session: Session, surveyed?: Survey): Promise<HostSummary[]> {
  const { wanted, findings } = surveyed ?? (await survey(session));
  reckon(session, wanted);
  return knownHosts(session).map((host) => ({
    ...host,
    counts: host.self ? tally(findings) : countsOf(session, host),
  }));
}

/** The host that a name, an id or the start of an id stands for. */
export function findHost(session: Session, typed: string): KnownHost {
  const hosts = knownHosts(session);
  const exact = hosts.find(({ name, id }) => name === typed || id === typed);
  const close = hosts.filter(
    ({ name, id }) => name.startsWith(`${typed}#`) || (typed.length >= 4 && id.startsWith(typed)),
  );
  const found = exact ?? (close.length === 1 ? close[0] : undefined);
  if (found) return found;
  if (close.length > 1) {
    const names = close.map(({ name }) => name).join(", ");
    throw new DotError("usage", `several hosts answer to "${typed}"`, `name one of ${names}`);
  }
  const near = suggest(
    typed,
    hosts.map(({ name }) => name),
  );
  throw new DotError(
    "no-such-host",
    `no host named "${typed}" is known here`,
    near ? `did you mean "${near}"?` : "`dot hosts` lists them; `dot sync` brings news of others",
  );
}

function tally(items: readonly Pick<Finding, "state">[]): Counts {
  const counts = Object.fromEntries(STATES.map((state) => [state, 0])) as Counts;
  for (const { state } of items) counts[state]++;
  return counts;
}

export function countsOf({ db }: Session, { states }: KnownHost): Counts {
  const ids = states.map(({ id }) => id);
  const drifted = readHostEntries(db, ids, "drifted");
  return {
    ...tally(drifted),
    orphan: states.reduce((sum, { orphans }) => sum + orphans, 0),
    ok: states.reduce((sum, { entries }) => sum + entries, 0) - drifted.length,
  };
}
