import { isSecretFile } from "../../content/secrets-values.js";
import { type Committed, commitsOf } from "../../git/log.js";
import { readHostEvents } from "../../ledger/host-entries.js";
import { isSecretHash } from "../../ledger/secret-blobs.js";
import { readVersions } from "../../ledger/versions.js";
import { problemOf } from "../../model/errors.js";
import { isEncrypted } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { ABSENT, isContent } from "../../model/snapshot.js";
import { otherHosts } from "../hosts/other-hosts.js";
import { type Comparison, compare } from "../inspect/compare.js";
import type { Session } from "../session/session.js";
import {
  onlySubject,
  type Recalled,
  recallCommit,
  recallVersion,
  type Subject,
  sourceOf,
  subjectsOf,
} from "./past.js";

/** One point in a file's past: a version here, an event on another host, or a commit. */
export interface Happening {
  /** Only local versions have a number. */
  readonly version: number | null;
  readonly at: number;
  /** A commit belongs to no host. */
  readonly host: string | null;
  readonly event: string;
  readonly hash: string | null;
  readonly size: number | null;
  readonly mode: number | null;
  readonly commit?: { readonly id: string; readonly author: string; readonly subject: string };
  /** What it changed, if that was asked for and the content is on this host. */
  readonly change?: Comparison | undefined;
}

export interface History {
  readonly path: Path;
  /** Newest first. */
  readonly timeline: readonly Happening[];
}

/** How much is to be told of each commit: each step has git do more. */
export type Depth = "subjects" | "hashes" | "patches";

export async function history(session: Session, typed: string, depth: Depth): Promise<History> {
  const { paths, subjects } = await subjectsOf(session, { paths: [typed] });
  const [path = typed] = paths;
  const elsewhere = eventsElsewhere(session, path);
  if (subjects.length === 0 && elsewhere.length > 0) return { path, timeline: elsewhere };
  const subject = onlySubject(path, subjects);
  const here = await versionsHere(session, subject, depth === "patches");
  const commits = await commitsOfSource(session, subject, depth);
  return { path, timeline: interleave(here, interleave(commits, elsewhere)) };
}

async function versionsHere(
  session: Session,
  subject: Subject,
  patch: boolean,
): Promise<Happening[]> {
  const rows = readVersions(session.db, subject.path);
  const recalled = patch ? rows.map((row) => recallVersion(session, subject, row)) : [];
  const changes = await changesOf(session, subject, recalled);
  const isHidden = isEncrypted(subject.finding ?? {});
  return rows.map(({ version, at, event, hash, size, mode, secret }, index) => ({
    version,
    at,
    host: session.host.name,
    event,
    hash: secret || isHidden || isSecretHash(session.db, hash ?? "") ? null : hash,
    size,
    mode,
    change: changes[index],
  }));
}

async function commitsOfSource(
  session: Session,
  subject: Subject,
  depth: Depth,
): Promise<Happening[]> {
  const source = sourceOf(subject);
  const commits = source ? commitsOf(source, session.repos) : [];
  const recalled =
    depth === "subjects" ? [] : commits.map((it) => recallIfReadable(session, subject, it, depth));
  const changes = await changesOf(session, subject, depth === "patches" ? recalled : []);
  const isFiltered = isSecretFile(subject.path);
  return commits.map(({ commit: id, at, author, subject, content: stored }, index) => {
    const { snapshot = ABSENT, secret } = recalled[index] ?? {};
    const content = isContent(snapshot) && !secret ? snapshot : undefined;
    const hasHash = content && !isFiltered && !isSecretHash(session.db, content.hash);
    return {
      version: null,
      at,
      host: null,
      event: stored ? "committed" : "dropped",
      hash: hasHash ? content.hash : null,
      size: content?.size ?? null,
      mode: null,
      commit: { id, author, subject },
      change: changes[index],
    };
  });
}

/** A filter may prompt, so it runs only where the content itself was asked for. */
function recallIfReadable(
  { reporter }: Session,
  subject: Subject,
  commit: Committed,
  depth: Depth,
): Recalled | undefined {
  if (depth !== "patches" && commit.content?.isFiltered) return undefined;
  try {
    return recallCommit(subject, commit);
  } catch (error) {
    const { code, message, hint } = problemOf(error);
    if (code !== "filtered") throw error;
    reporter.warn(`${message}; ${hint}`);
    return undefined;
  }
}

function eventsElsewhere(session: Session, path: Path): Happening[] {
  const names = new Map(
    otherHosts(session).flatMap(({ name, states }) => states.map(({ id }) => [id, name] as const)),
  );
  return readHostEvents(session.db, [...names.keys()], path)
    .map(({ stateId, at, event, hash, size, mode }) => {
      return { version: null, at, host: names.get(stateId) ?? null, event, hash, size, mode };
    })
    .sort((a, b) => b.at - a.at);
}

/** Each of a list of versions, newest first, against the one before it. */
async function changesOf(
  { db }: Session,
  { path }: Subject,
  versions: readonly (Recalled | undefined)[],
): Promise<(Comparison | undefined)[]> {
  const changes: (Comparison | undefined)[] = [];
  const nothing = { label: "nothing", snapshot: ABSENT, secret: false };
  for (const [index, to] of versions.entries()) {
    const from = index + 1 < versions.length ? versions[index + 1] : nothing;
    changes.push(
      from && to && (await compare(db, path, from, to, { secret: from.secret || to.secret })),
    );
  }
  return changes;
}

/** Joins two timelines by time. Each keeps its own order, which is right even where a clock was not. */
function interleave(first: readonly Happening[], second: readonly Happening[]): Happening[] {
  const joined: Happening[] = [];
  let next = 0;
  for (const happening of first) {
    for (let other = second[next]; other && other.at > happening.at; other = second[++next]) {
      joined.push(other);
    }
    joined.push(happening);
  }
  return joined.concat(second.slice(next));
}
