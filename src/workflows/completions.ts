import type { Context } from "../engine/context.js";
import { knownHosts } from "../engine/hosts/known-hosts.js";
import { resolveTypedPath } from "../engine/resolve-path.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { readBases } from "../ledger/bases.js";
import { pathsWithHistory } from "../ledger/versions.js";
import { isWithin, type Path, relativePath } from "../model/paths.js";
import { expand } from "../system/home.js";

// What completions offer.

const NAMES = {
  hosts: async (context) => knownHosts(context).map(({ name }) => name),
  profiles: async (context) =>
    (await readUntrusted(context)).open.flatMap(({ contents }) => contents.profiles),
  repos: async (context) => context.repos.map(({ name }) => name),
  apps: async () => (await import("../apps/index.js")).APP_NAMES,
} satisfies Record<string, (context: Context) => Promise<readonly string[]>>;

export type NameKind = keyof typeof NAMES;

export function isNameKind(kind: string): kind is NameKind {
  return Object.hasOwn(NAMES, kind);
}

export async function candidateNames(context: Context, kind: NameKind): Promise<string[]> {
  return [...new Set(await NAMES[kind](context))].sort();
}

/**
 * The managed names in the directory that is being typed, spelled as it was. With `past`, also
 * those that have only a history. They need not be on disk.
 */
export async function pathsStartingAs(
  context: Context,
  typed: string,
  { past }: { readonly past: boolean },
): Promise<string[]> {
  // A broken manifest leaves the ledger's paths to offer.
  const wanted = await readUntrusted(context).catch(() => undefined);
  const known = [
    ...(wanted?.entries.keys() ?? []),
    ...(past ? pathsWithHistory(context.ledger, "/") : readBases(context.ledger).keys()),
  ];
  const directory = typed === "~" ? "~/" : typed.slice(0, typed.lastIndexOf("/") + 1);
  const found = namesIn(directory, known);
  return found.length === 0 && typed === "" ? namesIn("~/", known) : found;
}

function namesIn(directory: string, known: readonly Path[]): string[] {
  const parent = expand(resolveTypedPath(directory || "."));
  const names = known
    .map(expand)
    .filter((path) => path !== parent && isWithin(path, parent))
    .map((path) => directory + relativePath(path, parent).replace(/\/.*/s, "/"));
  return [...new Set(names)].sort();
}

/** Pressing Tab must run nothing of a repo, such as a call to a password manager. */
function readUntrusted(context: Context): Promise<Wanted> {
  context.overrideRepos(context.repos.map((repo) => ({ ...repo, trusted: false })));
  return Wanted.read(context);
}
