import { hashOf, hashOfText } from "../../disk/hash.js";
import type { RepoOnRemote } from "../../fleet/match-states.js";
import {
  listStateRefs,
  offerState,
  pushStates,
  readStates,
  type StateRef,
  type StateRefs,
} from "../../fleet/state-refs.js";
import type { Git } from "../../git/git.js";
import { commitOf } from "../../git/objects.js";
import {
  type Publication,
  readOtherHosts,
  readPublication,
  writePublication,
} from "../../ledger/hosts.js";
import { readSettings } from "../../ledger/settings.js";
import { relativePath } from "../../model/paths.js";
import type { Remote } from "../../model/remote.js";
import type { Repo } from "../../model/repo.js";
import { lastSequence, nextSequence, renewIdentity } from "../hosts/identity.js";
import { ownState } from "../hosts/own-state.js";
import { machineName, type Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";
import { importStates } from "./import-states.js";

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

/** Imports the other hosts' states and publishes this one's. `all` are the channels of this sync. */
export async function exchangeStates(
  session: Session,
  surveyed: Survey,
  channel: Channel,
  all: readonly Channel[],
): Promise<Shared> {
  const { git, remote, repo } = channel;
  const refs = listStateRefs(git);
  const sharers = all.filter((it) => it.remote.url === remote.url);
  const floor = checkOwnRef(
    session,
    channel,
    refs,
    findOwnRef(session, channel, sharers, refs).own,
  );
  // That check may have given this host a new id.
  const { name, own, ours } = findOwnRef(session, channel, sharers, refs);
  const others = refs.published.filter(({ host }) => host !== session.host.id);
  const imported = importStates(session, git, repo.name, ours, others);
  const forgotten = new Set(
    readOtherHosts(session.db).flatMap((it) => (it.forgotten ? it.id : [])),
  );
  const retired = others.filter(({ host }) => forgotten.has(host));

  const place = ours.find((it) => it.repo === repo.name)?.place;
  const offer = isSharing(session)
    ? await offerOf(session, surveyed, channel, { own, floor, place })
    : undefined;
  const remove = own && !isSharing(session) ? [...retired, own] : retired;
  if (!offer && remove.length === 0) return { imported, published: false };
  const refusal = await pushStates(git, remote.name, offer ? [{ name, ...offer }] : [], remove);
  if (refusal !== undefined) {
    session.reporter.warn(
      `the remote of ${repo.name} did not take this host's state (${refusal}). ` +
        "`dot hosts export` carries it another way; `dot sync --no-share` stops trying",
    );
  } else if (offer) {
    session.write((db) => writePublication(db, { repo: repo.name, ...offer }));
  }
  return { imported, published: offer !== undefined && refusal === undefined };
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
  { host, repos }: Session,
  channel: Channel,
  sharers: readonly Channel[],
  { published }: StateRefs,
): OwnRef {
  const refs = published.filter((ref) => ref.host === host.id);
  const said = [...readStates(channel.git, repos.length > 1 ? refs : [])].flatMap((read) =>
    "state" in read && repos.some(({ name }) => name === read.state.repo) ? read : [],
  );
  const keyed = ({ repo }: Channel): string => `${host.id}.${hashOfText(repo.name)}`;
  const hasKeyed = (it: Channel): boolean => refs.some(({ name }) => name === keyed(it));
  const holder =
    said.find(({ name }) => name === host.id)?.state.repo ??
    sharers.find((it) => !hasKeyed(it))?.repo.name;
  const name = holder === channel.repo.name && !hasKeyed(channel) ? host.id : keyed(channel);
  const ours = [...said.map(({ state }) => state), ...sharers.map(placeOf)];
  return {
    name,
    own: refs.find((ref) => ref.name === name),
    ours: [...new Map(ours.map((it) => [it.repo, it])).values()],
  };
}

function placeOf({ repo, git, remote: { branch = "" } }: Channel): RepoOnRemote {
  return { repo: repo.name, place: `${branch}:${relativePath(repo.path, git.directory)}` };
}

export function isSharing({ db }: Session): boolean {
  return readSettings(db).share !== "no";
}

/** Said before a repo's first state leaves the machine. */
export function announceSharing(session: Session, { name }: Repo): void {
  if (readPublication(session.db, name)) return;
  session.reporter.note(
    `sync publishes this host's state to the remote of ${name}, for \`dot drift --all-hosts\`: ` +
      "the host's name, OS and profile, and that repo's branch, paths, states, hashes, times and saved package names, but no content. " +
      "`dot sync --no-share` withdraws it and turns this off",
  );
}

/**
 * A state under this host's id that it never wrote is a twin's, made from the same disk image.
 * Returns the sequence number that the next state has to pass.
 */
function checkOwnRef(
  session: Session,
  { repo, git }: Channel,
  refs: StateRefs,
  own: StateRef | undefined,
): number {
  const { db, host, repos } = session;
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

/** A new state, ready to push; none if the remote has a recent one that says the same. */
async function offerOf(
  session: Session,
  surveyed: Survey,
  { repo, git }: Channel,
  { own, floor, place }: { own: StateRef | undefined; floor: number; place: string | undefined },
): Promise<Omit<Publication, "repo"> | undefined> {
  const draft = {
    ...(await ownState(session, surveyed, repo, commitOf(git, "HEAD") ?? null)),
    place,
  };
  const digest = hashOf(Buffer.from(JSON.stringify(draft)));
  const last = readPublication(session.db, repo.name);
  const at = Date.now();
  const isSaid = last?.digest === digest && last.object === own?.object;
  if (isSaid && Math.abs(at - last.at) < HEARTBEAT_MS) return undefined;
  announceSharing(session, repo);
  const sequence = nextSequence(session, floor);
  return { sequence, at, digest, object: offerState(git, { ...draft, sequence, at }) };
}
