import { expand } from "../../disk/home.js";
import { readBases } from "../../ledger/entries.js";
import { pathsWithHistory } from "../../ledger/versions.js";
import { isWithin, type Path, relativePath } from "../../model/paths.js";
import { knownHosts } from "../hosts/other-hosts.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";

// What completions offer.

const NAMES = {
  hosts: async (session) => knownHosts(session).map(({ name }) => name),
  profiles: async (session) =>
    (await readQuietly(session)).open.flatMap(({ reading }) => reading.profiles),
  repos: async (session) => session.repos.map(({ name }) => name),
  apps: async () => (await import("../../catalog/apps/index.js")).APP_NAMES,
} satisfies Record<string, (session: Session) => Promise<readonly string[]>>;

export type NameKind = keyof typeof NAMES;

export function isNameKind(kind: string): kind is NameKind {
  return Object.hasOwn(NAMES, kind);
}

export async function namesOf(session: Session, kind: NameKind): Promise<string[]> {
  return [...new Set(await NAMES[kind](session))].sort();
}

/**
 * The managed names in the directory that is being typed, spelled as it was. With `past`, also
 * those that have only a history. They need not be on disk.
 */
export async function pathsStartingAs(
  session: Session,
  typed: string,
  { past }: { readonly past: boolean },
): Promise<string[]> {
  // A broken manifest leaves the ledger's paths to offer.
  const wanted = await readQuietly(session).catch(() => undefined);
  const known = [
    ...(wanted?.entries.keys() ?? []),
    ...(past ? pathsWithHistory(session.db, "/") : readBases(session.db).keys()),
  ];
  const directory = typed === "~" ? "~/" : typed.slice(0, typed.lastIndexOf("/") + 1);
  const found = namesIn(directory, known);
  return found.length === 0 && typed === "" ? namesIn("~/", known) : found;
}

function namesIn(directory: string, known: readonly Path[]): string[] {
  const parent = expand(typedPath(directory || "."));
  const names = known
    .map(expand)
    .filter((path) => path !== parent && isWithin(path, parent))
    .map((path) => directory + relativePath(path, parent).replace(/\/.*/s, "/"));
  return [...new Set(names)].sort();
}

/** Pressing Tab must run nothing of a repo, such as a call to a password manager. */
function readQuietly(session: Session): Promise<Wanted> {
  session.assume(session.repos.map((repo) => ({ ...repo, trusted: false })));
  return Wanted.read(session);
}
