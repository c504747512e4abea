import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { openRepos } from "../engine/wanted/open-repos.js";
import { DotError } from "../model/errors.js";
import { comparePaths } from "../model/paths.js";
import type { Change, Result } from "../model/plan.js";
import { repoChange } from "./repo/change.js";

/** The changes that make `profile` this host's, for every repo. */
export function profileChanges(
  { host, repos }: Pick<Context, "host" | "repos">,
  profile: string,
): Change[] {
  const pinned = repos.filter((repo) => repo.profile !== null);
  if (host.profile === profile && pinned.every((repo) => repo.profile === profile)) return [];
  const record = {
    table: "settings",
    key: "profile",
    before: host.profile,
    after: profile,
  } as const;
  return [
    { path: "~", action: `profile ${profile}`, effects: [], records: [record] },
    ...pinned.map((repo) => repoChange(null, repo, { ...repo, profile: null })),
  ];
}

export interface Profiles {
  /** The host's. A repo that was added with `--profile` has its own. */
  readonly profile: string;
  readonly profiles: readonly {
    readonly name: string;
    readonly active: boolean;
    /** The repos that know it. */
    readonly repos: readonly string[];
  }[];
}

export async function listProfiles(context: Context): Promise<Profiles> {
  const { open } = await openRepos(context);
  const { profile } = context.host;
  const active = open.length > 0 ? open.map(({ contents }) => contents.profile) : [profile];
  const names = new Set([...active, ...open.flatMap(({ contents }) => contents.profiles)]);
  const profiles = [...names].sort(comparePaths).map((name) => ({
    name,
    active: active.includes(name),
    repos: open
      .filter(({ contents }) => contents.profiles.includes(name))
      .map(({ repo }) => repo.name),
  }));
  return { profile, profiles };
}

/** The repos are read as that profile first, so that one that cannot be used is never stored. */
export async function chooseProfile(context: Context, profile: string): Promise<Result> {
  try {
    await openRepos(context, { profile });
  } catch (error) {
    if (!(error instanceof DotError) || error.code !== "no-such-profile") throw error;
    const making =
      "a new one starts with `dot track --for <name> <file>`, or under `profiles` in dot.yaml";
    const hint = error.hint.endsWith("?") ? error.hint : `${error.hint}; ${making}`;
    throw new DotError(error.code, error.message, hint, { cause: error });
  }
  return context.exclusive(() =>
    executePlan(context, { changes: profileChanges(context, profile), skipped: [], atomic: true }),
  );
}
