import { readVersions } from "../../ledger/versions.js";
import { DotError } from "../../model/errors.js";
import { type Moment, parseMoment } from "../../model/moment.js";
import type { Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import type { Content } from "../../model/snapshot.js";
import { bytesOf } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { contentAt, onlySubject, type Recalled, type Subject, subjectsOf } from "./past.js";

export interface Shown extends Recalled {
  readonly path: Path;
  readonly snapshot: Content;
  readonly bytes: Buffer;
}

/** A version of a file; by default the last one that had content. */
export async function show(
  session: Session,
  typed: string,
  at: string | undefined,
): Promise<Shown> {
  const { paths, subjects } = await subjectsOf(session, { paths: [typed] });
  const subject = onlySubject(paths[0] ?? typed, subjects);
  const moment = at === undefined ? latest(session, subject) : parseMoment(at, Date.now());
  const found = contentAt(session, subject, moment);
  return { ...found, path: subject.path, bytes: await bytesOf(session.db, found.snapshot) };
}

function latest({ db }: Session, { path }: Subject): Moment {
  const row = readVersions(db, path).find(({ kind }) => kind !== null);
  if (row) return { type: "version", number: row.version };
  throw new DotError(
    "no-such-version",
    `this host's ledger has no version of ${path}`,
    `\`dot diff ${shellPath(path)}\` shows what \`dot apply\` would put there`,
  );
}
