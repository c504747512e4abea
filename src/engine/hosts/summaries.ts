import { readHostEntries } from "../../ledger/host-entries.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { type StepSummary, summariseSteps } from "../../model/setup.js";
import { STATES, type State } from "../../model/state.js";
import { suggest } from "../../model/suggest.js";
import type { Context } from "../context.js";
import { readSteps } from "../setup/read-steps.js";
import { readStatus, type Status } from "../status/read-status.js";
import { type KnownHost, knownHosts } from "./known-hosts.js";
import { refreshHostStates } from "./refresh-states.js";

export type Counts = Record<State, number>;

export interface HostSummary extends KnownHost {
  readonly counts: Counts;
  readonly setup: readonly StepSummary[];
}

/**
 * Every known host with its counts, this one first. Pass a status of all files to avoid reading it
 * again. With `repo`, only that repo's steps are listed.
 */
export async function hostSummaries(
  context: Context,
  status?: Status,
  repo?: string,
): Promise<HostSummary[]> {
  const { wanted, findings } = status ?? (await readStatus(context));
  refreshHostStates(context, wanted);
  const ownSteps = summariseSteps(await readSteps(context, wanted, repo));
  return knownHosts(context).map((host) => ({
    ...host,
    counts: host.self ? countStates(findings) : readCounts(context.ledger, host),
    setup: host.self
      ? ownSteps
      : host.states
          .filter((it) => repo === undefined || it.repo === repo)
          .flatMap(({ setup }) => setup ?? []),
  }));
}

/** The host that a name, an id or the start of an id stands for. */
export function findHost(context: Context, typed: string): KnownHost {
  const hosts = knownHosts(context);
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
    near
      ? `did you mean "${near}"?`
      : "`dot hosts` lists them; `dot sync` fetches other hosts' states",
  );
}

function countStates(items: readonly Pick<Finding, "state">[]): Counts {
  const counts = Object.fromEntries(STATES.map((state) => [state, 0])) as Counts;
  for (const { state } of items) counts[state]++;
  return counts;
}

export function readCounts(ledger: Ledger, { states }: KnownHost): Counts {
  const ids = states.map(({ id }) => id);
  const drifted = readHostEntries(ledger, ids, "drifted");
  return {
    ...countStates(drifted),
    orphan: states.reduce((sum, { orphans }) => sum + orphans, 0),
    ok: states.reduce((sum, { entries }) => sum + entries, 0) - drifted.length,
  };
}
