import type { Change } from "../model/plan.js";
import { repoChange } from "./repo-add.js";
import type { Session } from "./session.js";

/** The changes that make `profile` this host's, for every repo. */
export function profileChanges({ host, repos }: Session, profile: string): Change[] {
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
