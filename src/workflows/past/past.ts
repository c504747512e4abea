import { fileOf, symlinkTo } from "../../disk/hash.js";
import { NEW_FILE_MODE } from "../../disk/new-modes.js";
import { type Committed, commitsOf, sourceAt } from "../../git/log.js";
import { pathsWithHistory, readVersions, type Version } from "../../ledger/versions.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { withExecutable } from "../../model/mode.js";
import { MOMENT_HINT, type Moment } from "../../model/moment.js";
import { comparePaths, isWithin, type Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { ABSENT, type Content, isContent, modeOf, type Snapshot } from "../../model/snapshot.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { notManaged } from "../session/spelling.js";
import type { Wanted } from "../session/wanted.js";
import { type Selection, survey } from "../survey/survey.js";

/** A file whose past is asked about. It need not exist, or be managed, any more. */
export interface Subject {
  readonly path: Path;
  readonly finding: Finding | undefined;
  /** The user named this very file, and not a directory above it. */
  readonly named: boolean;
}

/** What a file held at some moment. */
export interface Recalled {
  /** Such as `version 3` or `commit 1a2b3c4`. */
  readonly label: string;
  readonly version: number | null;
  readonly at: number;
  readonly snapshot: Snapshot;
  readonly secret: boolean;
}

/** The files at and below the selection. Looking at them records what they hold now. */
export async function subjectsOf(
  session: Session,
  selection: Selection,
): Promise<{ wanted: Wanted; paths: readonly Path[]; subjects: Subject[] }> {
  const options = { ...selection, lenient: true, orphans: false };
  const { wanted, paths, findings } = await survey(session, options);
  const managed = new Map(findings.filter((it) => it.entry ?? it.base).map((it) => [it.path, it]));
  const former = selection.repo ? [] : paths.flatMap((path) => pathsWithHistory(session.db, path));
  const subjects = [...new Set([...managed.keys(), ...former])]
    .filter((path) => paths.length === 0 || paths.some((asked) => isWithin(path, asked)))
    .sort(comparePaths)
    .map((path) => ({ path, finding: managed.get(path), named: paths.includes(path) }));
  return { wanted, paths, subjects };
}

export function requireSubjects(paths: readonly Path[], subjects: readonly Subject[]): void {
  const unknown = paths.find((asked) => !subjects.some(({ path }) => isWithin(path, asked)));
  if (unknown !== undefined) throw notManaged(unknown);
}

/** The one file that a command about a single file was given. */
export function onlySubject(path: Path, subjects: readonly Subject[]): Subject {
  const subject = subjects.find(({ named }) => named);
  if (subject) return subject;
  if (subjects.length === 0) throw notManaged(path);
  throw new DotError(
    "usage",
    `${path} is a directory`,
    `name a file in it: see \`dot list ${shellPath(path)}\``,
  );
}

/** What a file held at a moment; undefined if its past does not reach back so far. */
export function versionAt(
  session: Session,
  subject: Subject,
  moment: Moment,
): Recalled | undefined {
  const versions = readVersions(session.db, subject.path);
  const source = sourceOf(subject);
  switch (moment.type) {
    case "version": {
      const version = versions.find(({ version }) => version === moment.number);
      if (version && subject.named) return recallVersion(session, subject, version);
      throw noSuchVersion(subject, moment.number);
    }
    case "time": {
      const named = moment.revision && source && sourceAt(source, moment.revision, session.repos);
      if (named) return recallAsTarget(subject, named);
      const version = versions.find(({ at }) => at <= moment.at);
      if (version) return recallVersion(session, subject, version);
      const commit = source && commitsOf(source, session.repos).find(({ at }) => at <= moment.at);
      return commit ? recallAsTarget(subject, commit) : undefined;
    }
    case "revision": {
      const commit = source && sourceAt(source, moment.name, session.repos);
      if (commit) return recallAsTarget(subject, commit);
      if (!source && !subject.named) return undefined;
      const message = `"${moment.name}" is no version, date, age or git revision of ${subject.path}`;
      throw new DotError("no-such-version", message, MOMENT_HINT);
    }
  }
}

/** The same, for a file that must have had content then. */
export function contentAt(
  session: Session,
  subject: Subject,
  moment: Moment,
): Recalled & { readonly snapshot: Content } {
  const found = versionAt(session, subject, moment);
  if (found && isContent(found.snapshot)) {
    return { ...found, snapshot: found.snapshot };
  }
  throw new DotError(
    "no-such-version",
    found
      ? `${subject.path} did not exist at ${found.label}`
      : `${subject.path} has no version as old as that`,
    historyHint(subject),
  );
}

export function recallVersion({ db }: Session, subject: Subject, row: Version): Recalled {
  const { version, at, kind, hash, size, mode, blob } = row;
  const secret = row.secret || isEncrypted(subject.finding ?? {});
  const about = { label: `version ${version}`, version, at, secret };
  if (kind === null || hash === null || size === null) return { ...about, snapshot: ABSENT };
  const snapshot = blob === null ? undefined : recall(db, { kind, hash, size, mode }, blob);
  if (snapshot) return { ...about, snapshot };
  const message = `the ledger no longer holds version ${version} of ${subject.path}`;
  throw new DotError("no-such-version", message, historyHint(subject));
}

/** The source as a commit has it, with the permissions that the target has or would get. */
export function recallCommit({ finding }: Subject, { commit, at, content }: Committed): Recalled {
  const secret = isEncrypted(finding ?? {});
  const about = { label: `commit ${commit.slice(0, 7)}`, version: null, at, secret };
  if (!content) return { ...about, snapshot: ABSENT };
  if (content.kind === "symlink")
    return { ...about, snapshot: symlinkTo(content.bytes.toString()) };
  const mode = modeOf(finding?.actual ?? ABSENT) ?? NEW_FILE_MODE;
  return { ...about, snapshot: fileOf(content.bytes, withExecutable(mode, content.executable)) };
}

/** Git holds the source. Only where that is also the target's content can it stand for a version. */
function recallAsTarget(subject: Subject, commit: Committed): Recalled {
  const origin = subject.finding?.entry?.origin;
  const isPlainText = !/\{[{%#]@@/.test(commit.content?.bytes.toString("latin1") ?? "");
  if (origin?.type !== "generated" || (origin.by === "template" && isPlainText)) {
    return recallCommit(subject, commit);
  }
  throw new DotError(
    "generated",
    `git has only the source that ${subject.path} is made from, not what it held`,
    `choose a numbered version from \`dot history ${shellPath(subject.path)}\``,
  );
}

export function sourceOf({ finding }: Subject): Path | null {
  if (finding?.entry?.origin.type === "directory") return null;
  return finding?.entry?.source ?? finding?.base?.source ?? null;
}

export function historyHint({ path }: Subject): string {
  return `\`dot history ${shellPath(path)}\` lists its versions`;
}

function noSuchVersion(subject: Subject, number: number): DotError {
  if (subject.named) {
    const message = `${subject.path} has no version ${number}`;
    return new DotError("no-such-version", message, historyHint(subject));
  }
  return new DotError(
    "usage",
    "each file counts its own versions, so a number needs a file",
    "name the file, or give --at a date, an age or a git revision",
  );
}
