import { noticeCopy } from "../hosts/identity.js";
import { operate } from "../operate/operate.js";
import type { Session } from "../session/session.js";
import { profileChanges } from "../upkeep/profile.js";
import type { RepoOptions } from "./add.js";
import { type Cloned, cloneRepo } from "./clone.js";
import { draftDefaultRepo, makeDefaultRepo } from "./default-repo.js";

export type InitOptions = Pick<RepoOptions, "method" | "profile" | "trust">;

/** Sets this machine up: with a URL from that remote, else with an empty repo. Twice does no harm. */
export async function init(
  session: Session,
  url: string | undefined,
  { method, profile, trust }: InitOptions,
): Promise<Cloned> {
  const name = session.repos.length === 0 ? "main" : undefined;
  const options = { name, method, profile, trust, mayCoinProfile: true, isInit: true };
  const made =
    url === undefined ? await startEmpty(session) : await cloneRepo(session, url, options);
  noticeCopy(session);
  // Beside other repos, a clone keeps the profile to itself.
  if (profile === undefined || (url !== undefined && session.repos.length > 1)) return made;
  const chosen = await operate(session, { changes: profileChanges(session, profile), skipped: [] });
  const operation = chosen.operation ?? made.operation;
  return { ...made, operation, changes: [...made.changes, ...chosen.changes] };
}

function startEmpty(session: Session): Promise<Cloned> {
  return session.exclusive(async () => {
    if (session.repos.length > 0) return { operation: null, changes: [], skipped: [] };
    const { repo } = await draftDefaultRepo(session);
    await makeDefaultRepo(session, repo);
    return { operation: null, changes: [{ path: repo.path, action: "create" }], skipped: [] };
  });
}
