import { type Context, machineName } from "../../engine/context.js";
import { lastSequence, nextSequence, renewIdentity } from "../../engine/hosts/identity.js";
import { ownState } from "../../engine/hosts/own-state.js";
import type { Status } from "../../engine/status/read-status.js";
import type { Git } from "../../git/git.js";
import { resolveCommit } from "../../git/objects.js";
import type { RepoOnRemote } from "../../hosts/match-states.js";
import {
  listStateRefs,
  pushStates,
  readStates,
  type StateRef,
  type StateRefs,
  writeStateCommit,
} from "../../hosts/state-refs.js";
import {
  type Publication,
  readOtherHosts,
  readPublication,
  writePublication,
} from "../../ledger/hosts.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readSettings } from "../../ledger/settings.js";
import { relativePath } from "../../model/paths.js";
import type { Remote } from "../../model/remote.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import { hashBytes, hashText } from "../../system/hash.js";
import { importStates } from "./import-states.js";

/** A host publishes its state at least this often, even if it is unchanged. */
const HEARTBEAT_MS = 60 * 60 * 1000;

/** A repo whose remote was fetched from a moment ago. */
export interface FetchedRemote {
  readonly repo: Repo;
  readonly git: Git;
  readonly remote: Remote;
}

export interface StateExchange {
  readonly imported: number;
  readonly published: boolean;
}

/**
 * Imports the other hosts' states and publishes this one's. `all` are the remotes that this sync
 * has fetched.
 */
export async function exchangeStates(
  context: Context,
  status: Status,
  fetchedRemote: FetchedRemote,
  all: readonly FetchedRemote[],
): Promise<StateExchange> {
  const { git, remote, repo } = fetchedRemote;
  const refs = listStateRefs(git);
  const sharers = all.filter((it) => it.remote.url === remote.url);
  const floor = checkOwnRef(
    context,
    fetchedRemote,
    refs,
    findOwnRef(context, fetchedRemote, sharers, refs).own,
  );
  // That check may have given this host a new id.
  const { name, own, ours } = findOwnRef(context, fetchedRemote, sharers, refs);
  const others = refs.published.filter(({ host }) => host !== context.host.id);
  const imported = importStates(context, git, repo.name, ours, others);
  const forgotten = new Set(
    readOtherHosts(context.ledger).flatMap((it) => (it.forgotten ? it.id : [])),
  );
  const retired = others.filter(({ host }) => forgotten.has(host));

  const place = ours.find((it) => it.repo === repo.name)?.place;
  const offer = isSharing(context.ledger)
    ? await buildState(context, status, fetchedRemote, { own, floor, place })
    : undefined;
  const remove = own && !isSharing(context.ledger) ? [...retired, own] : retired;
  if (!offer && remove.length === 0) return { imported, published: false };
  const refusal = await pushStates(git, remote.name, offer ? [{ name, ...offer }] : [], remove);
  if (refusal !== undefined) {
    context.reporter.warn(
      `the remote of ${repo.name} did not take this host's state (${refusal}). ` +
        "`dot hosts export` carries it another way; `dot sync --no-share` stops trying",
    );
  } else if (offer) {
    context.write((ledger) => writePublication(ledger, { repo: repo.name, ...offer }));
  }
  return { imported, published: offer !== undefined && refusal === undefined };
}

/** Imports the other hosts' states, publishes none, and returns how many were newer. */
export function receiveStates(
  context: Context,
  fetchedRemote: FetchedRemote,
  all: readonly FetchedRemote[],
): number {
  const { git, remote, repo } = fetchedRemote;
  const refs = listStateRefs(git);
  const sharers = all.filter((it) => it.remote.url === remote.url);
  const { ours } = findOwnRef(context, fetchedRemote, sharers, refs);
  const others = refs.published.filter(({ host }) => host !== context.host.id);
  return importStates(context, git, repo.name, ours, others);
}

interface OwnRef {
  /** The name of the ref under which this repo publishes. */
  readonly name: string;
  readonly own: StateRef | undefined;
  /** This host's repos on the same remote, this one among them. */
  readonly ours: readonly RepoOnRemote[];
}

/** The first of a host's repos on a remote has the plain ref, and keeps it. */
function findOwnRef(
  { host, repos }: Pick<Context, "host" | "repos">,
  fetchedRemote: FetchedRemote,
  sharers: readonly FetchedRemote[],
  { published }: StateRefs,
): OwnRef {
  const refs = published.filter((ref) => ref.host === host.id);
  const ownStates = [...readStates(fetchedRemote.git, repos.length > 1 ? refs : [])].flatMap(
    (read) =>
      read.type === "valid" && repos.some(({ name }) => name === read.state.repo) ? read : [],
  );
  const keyed = ({ repo }: FetchedRemote): string => `${host.id}.${hashText(repo.name)}`;
  const hasKeyed = (it: FetchedRemote): boolean => refs.some(({ name }) => name === keyed(it));
  const holder =
    ownStates.find(({ name }) => name === host.id)?.state.repo ??
    sharers.find((it) => !hasKeyed(it))?.repo.name;
  const name =
    holder === fetchedRemote.repo.name && !hasKeyed(fetchedRemote) ? host.id : keyed(fetchedRemote);
  const ours = [...ownStates.map(({ state }) => state), ...sharers.map(describeRepo)];
  return {
    name,
    own: refs.find((ref) => ref.name === name),
    ours: [...new Map(ours.map((it) => [it.repo, it])).values()],
  };
}

function describeRepo({ repo, git, remote: { branch = "" } }: FetchedRemote): RepoOnRemote {
  return { repo: repo.name, place: `${branch}:${relativePath(sourceRoot(repo), git.directory)}` };
}

export function isSharing(ledger: Ledger): boolean {
  return readSettings(ledger).share !== "no";
}

/** Warns the user before a repo's first state leaves the machine. */
export function announceSharing(context: Context, { name }: Repo): void {
  if (readPublication(context.ledger, name)) return;
  context.reporter.note(
    `sync publishes this host's state to the remote of ${name}, for \`dot drift --all-hosts\`: ` +
      "the host's name, OS and profile, and that repo's branch, paths, states, hashes, times and saved package names, but no content. " +
      "`dot sync --no-share` withdraws it and turns this off",
  );
}

/**
 * A state under this host's id that it never wrote comes from a copy of the same disk image.
 * Returns the sequence number that the next state has to exceed.
 */
function checkOwnRef(
  context: Context,
  { repo, git }: FetchedRemote,
  refs: StateRefs,
  own: StateRef | undefined,
): number {
  const { ledger, host, repos } = context;
  if (!own || repos.some(({ name }) => readPublication(ledger, name)?.object === own.object))
    return 0;
  const [read] = readStates(git, [own]);
  if (read?.type !== "valid") return 0;
  const { sequence, host: twin } = read.state;
  const ours = readPublication(ledger, repo.name)?.sequence ?? lastSequence(context.ledger);
  if (own.object === refs.offered || sequence <= ours) return sequence;
  const name = twin.name === host.name ? machineName() : host.name;
  renewIdentity(context, "another machine syncs under this one's id", name);
  return 0;
}

/** A new state, ready to push; none if the remote has a recent one that says the same. */
async function buildState(
  context: Context,
  status: Status,
  { repo, git }: FetchedRemote,
  { own, floor, place }: { own: StateRef | undefined; floor: number; place: string | undefined },
): Promise<Omit<Publication, "repo"> | undefined> {
  const draft = {
    ...(await ownState(context, status, repo, resolveCommit(git, "HEAD") ?? null)),
    place,
  };
  const digest = hashBytes(Buffer.from(JSON.stringify(draft)));
  const last = readPublication(context.ledger, repo.name);
  const at = Date.now();
  const isPublished = last?.digest === digest && last.object === own?.object;
  if (isPublished && Math.abs(at - last.at) < HEARTBEAT_MS) return undefined;
  announceSharing(context, repo);
  const sequence = nextSequence(context, floor);
  return { sequence, at, digest, object: writeStateCommit(git, { ...draft, sequence, at }) };
}
