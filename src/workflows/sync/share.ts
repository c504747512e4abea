import { hashOf } from "../../disk/hash.js";
import type { Git } from "../../fleet/git.js";
import { commitOf } from "../../fleet/objects.js";
import { type Remote, withoutCredentials } from "../../fleet/remote.js";
import {
  listStateRefs,
  offerState,
  pushStates,
  readStates,
  type StateRef,
  type StateRefs,
} from "../../fleet/state-refs.js";
import {
  deleteStates,
  importState,
  type Publication,
  readOtherHosts,
  readPublication,
  readStateRows,
  writePublication,
} from "../../ledger/hosts.js";
import { readSettings } from "../../ledger/settings.js";
import type { Repo } from "../../model/repo.js";
import { lastSequence, nextSequence, renewIdentity } from "../hosts/identity.js";
import { ownState } from "../hosts/own-state.js";
import { machineName, type Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";

/** With nothing new to say, a host still shows that it is alive this often. */
const HEARTBEAT_MS = 60 * 60 * 1000;

/** A repo whose remote was fetched from a moment ago. */
export interface Channel {
  readonly repo: Repo;
  readonly git: Git;
  readonly remote: Remote;
}

export interface Shared {
  readonly imported: number;
  readonly published: boolean;
}

/** Imports the other hosts' states and publishes this one's. No process is started per host. */
export async function exchangeStates(
  session: Session,
  surveyed: Survey,
  channel: Channel,
): Promise<Shared> {
  const { git, remote, repo } = channel;
  const refs = listStateRefs(git);
  const floor = checkOwnRef(session, channel, refs);
  const { id } = session.host;
  const own = refs.published.find(({ host }) => host === id);
  const others = refs.published.filter((ref) => ref !== own);
  const { imported, retired } = importStates(session, channel, others);

  const offer = isSharing(session)
    ? await offerOf(session, surveyed, channel, own, floor)
    : undefined;
  const remove = own && !isSharing(session) ? [...retired, id] : retired;
  if (!offer && remove.length === 0) return { imported, published: false };
  const refusal = pushStates(git, remote.name, offer ? [{ host: id, ...offer }] : [], remove);
  if (refusal !== undefined) {
    session.reporter.warn(
      `the remote of ${repo.name} did not take this host's state (${withoutCredentials(refusal)}). ` +
        "`dot hosts export` carries it another way; `dot sync --no-share` stops trying",
    );
  } else if (offer) {
    session.write((db) => writePublication(db, { repo: repo.name, ...offer }));
  }
  return { imported, published: offer !== undefined && refusal === undefined };
}

export function isSharing({ db }: Session): boolean {
  return readSettings(db).share !== "no";
}

/** Said before a repo's first state leaves the machine. */
export function announceSharing(session: Session, { name }: Repo): void {
  if (readPublication(session.db, name)) return;
  session.reporter.note(
    `sync publishes this host's state to the remote of ${name}, for \`dot drift --all-hosts\`: ` +
      "the host's name, OS and profile, and that repo's paths, states, hashes, times and saved package names, but no content. " +
      "`dot sync --no-share` withdraws it and turns this off",
  );
}

/**
 * A state under this host's id that it never wrote is a twin's, made from the same disk image.
 * Returns the sequence number that the next state has to pass.
 */
function checkOwnRef(session: Session, { repo, git }: Channel, refs: StateRefs): number {
  const { db, host, repos } = session;
  const own = refs.published.find((ref) => ref.host === host.id);
  if (!own || repos.some(({ name }) => readPublication(db, name)?.object === own.object)) return 0;
  const [read] = readStates(git, [own]);
  if (!read || "problem" in read) return 0;
  const { sequence, host: twin } = read.state;
  const ours = readPublication(db, repo.name)?.sequence ?? lastSequence(session);
  if (own.object === refs.offered || sequence <= ours) return sequence;
  const name = twin.name === host.name ? machineName() : host.name;
  renewIdentity(session, "another machine syncs under this one's id", name);
  return 0;
}

/** Reads only the refs that have moved. Returns too the forgotten hosts whose refs can go. */
function importStates(
  session: Session,
  { repo, git }: Channel,
  refs: readonly StateRef[],
): { imported: number; retired: string[] } {
  const rows = readStateRows(session.db, repo.name);
  const known = new Map(rows.map(({ host, object }) => [host, object]));
  const moved = refs.filter(({ host, object }) => known.get(host) !== object);
  let [imported, done] = [0, 0];
  for (const read of readStates(git, moved)) {
    if ("problem" in read) session.reporter.warn(`${read.problem.message}; ${read.problem.hint}`);
    else if (importState(session.db, repo.name, read.state, read.object)) imported++;
    session.reporter.progress("importing", ++done, moved.length);
  }
  const present = new Set(refs.map(({ host }) => host));
  const withdrawn = rows.filter(({ host, object }) => object !== null && !present.has(host));
  if (withdrawn.length > 0) session.write((db) => deleteStates(db, withdrawn));
  const retired = readOtherHosts(session.db).filter((it) => it.forgotten && present.has(it.id));
  return { imported, retired: retired.map(({ id }) => id) };
}

/** A new state, ready to push; none if the remote has a recent one that says the same. */
async function offerOf(
  session: Session,
  surveyed: Survey,
  { repo, git }: Channel,
  own: StateRef | undefined,
  floor: number,
): Promise<Omit<Publication, "repo"> | undefined> {
  const draft = await ownState(session, surveyed, repo, commitOf(git, "HEAD") ?? null);
  const digest = hashOf(Buffer.from(JSON.stringify(draft)));
  const last = readPublication(session.db, repo.name);
  const at = Date.now();
  const isSaid = last?.digest === digest && last.object === own?.object;
  if (isSaid && Math.abs(at - last.at) < HEARTBEAT_MS) return undefined;
  announceSharing(session, repo);
  const sequence = nextSequence(session, floor);
  return { sequence, at, digest, object: offerState(git, { ...draft, sequence, at }) };
}
