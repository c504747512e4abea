import type { Context } from "../engine/context.js";
import { knownHosts } from "../engine/hosts/known-hosts.js";
import { resolveTypedPath } from "../engine/resolve-path.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { readBases } from "../ledger/bases.js";
import { readHostVariables } from "../ledger/settings.js";
import { pathsWithHistory } from "../ledger/versions.js";
import { isWithin, type Path, relativePath } from "../model/paths.js";
import { shellWord } from "../model/shell-word.js";
import { expand } from "../system/home.js";

/** The names that completions offer, by kind. */
const NAMES = {
  hosts: async (context) => knownHosts(context).map(({ name }) => name),
  profiles: async (context) =>
    (await readUntrusted(context)).open.flatMap(({ contents }) => contents.profiles),
  repos: async (context) => context.repos.map(({ name }) => name),
  recipients: async (context) => {
    const { readKeyedRepos } = await import("./key/keyed-repos.js");
    const listed = (await readKeyedRepos(distrusting(context))).flatMap((it) => it.listed);
    // The shell takes a candidate as one word, so it is a plain comment or else the key's last word.
    return listed.map(({ key, comment }) =>
      comment && shellWord(comment) === comment ? comment : key.replace(/^.* /, ""),
    );
  },
  steps: async (context) =>
    (await readUntrusted(context)).open
      .flatMap(({ contents }) => contents.steps?.() ?? [])
      .map(({ name }) => name),
  questions: questionNames,
  answers: async (context) => (await questionNames(context)).map((name) => `${name}=`),
  variables: async ({ ledger }) => Object.keys(readHostVariables(ledger)),
  apps: async () => (await import("../apps/index.js")).APP_NAMES,
} satisfies Record<string, (context: Context) => Promise<readonly string[]>>;

async function questionNames(context: Context): Promise<string[]> {
  const { open } = await readUntrusted(context);
  return open.flatMap(({ contents }) => contents.questions?.() ?? []).map(({ name }) => name);
}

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

function readUntrusted(context: Context): Promise<Wanted> {
  return Wanted.read(distrusting(context));
}

/** Pressing Tab must run nothing of a repo, such as a call to a password manager. */
function distrusting(context: Context): Context {
  context.overrideRepos(context.repos.map((repo) => ({ ...repo, trusted: false })));
  return context;
}
