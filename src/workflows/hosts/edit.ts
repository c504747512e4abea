import { HOST_NAME } from "../../fleet/state-format.js";
import { aliasHost, forgetHost } from "../../ledger/hosts.js";
import { DotError } from "../../model/errors.js";
import type { Result } from "../../model/plan.js";
import { shellWord } from "../../model/shell-word.js";
import { operate } from "../operate/operate.js";
import type { Session } from "../session/session.js";
import { findHost } from "./hosts.js";
import { noticeCopy } from "./identity.js";
import { knownHosts } from "./other-hosts.js";

/** This host's new name reaches the others; another's is a label that stays here. Profiles stay. */
export async function renameHost(
  session: Session,
  typed: string | undefined,
  name: string,
): Promise<Result> {
  noticeCopy(session);
  const host = findHost(session, typed ?? session.host.id);
  if (!HOST_NAME.test(name) || /[\s#]/.test(name)) {
    const hint = "use up to 100 characters, without spaces or #";
    throw new DotError("usage", `"${name}" cannot name a host`, hint);
  }
  if (name === host.name) return { operation: null, changes: [], skipped: [] };
  if (knownHosts(session).some((other) => other.name === name)) {
    const hint = `choose another, or run \`dot hosts forget ${shellWord(name)}\` if that machine is gone`;
    throw new DotError("usage", `there is already a host named ${name}`, hint);
  }
  const change = { path: name, action: "rename" };
  if (host.self) {
    const record = { table: "settings", key: "hostName", before: host.name, after: name } as const;
    return operate(session, {
      changes: [{ ...change, effects: [], records: [record] }],
      skipped: [],
    });
  }
  if (!session.dryRun) session.write((db) => aliasHost(db, host.id, name));
  return { operation: null, changes: [change], skipped: [] };
}

export function forget(session: Session, typed: string): Result {
  const { id, name, self } = findHost(session, typed);
  if (self) {
    const hint = "`dot sync --no-share` withdraws its state from the remotes";
    throw new DotError("usage", `${name} is this host, which cannot forget itself`, hint);
  }
  if (!session.dryRun) forgetHost(session.db, id);
  return { operation: null, changes: [{ path: name, action: "forget" }], skipped: [] };
}
