import { readdirSync } from "node:fs";
import { parseList } from "../../catalog/packages/list.js";
import { LIST_FILES } from "../../catalog/packages/list-files.js";
import type { Shelf } from "../../catalog/packages/shelf.js";
import { PLAIN, readConfig } from "../../content/text.js";
import { expand } from "../../disk/home.js";
import { confine, isDirectory } from "../../disk/read.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { findRepo, type OpenRepo, openRepos } from "../session/repos.js";
import type { Session } from "../session/session.js";

/** The package lists of one profile in one repo. */
export interface Lists {
  readonly repo: Repo;
  readonly profile: string;
  readonly directory: Path;
  readonly shelf: Shelf;
}

/** The repo that `named` names, or all. One that is not there might hold the lists. */
export async function listRepos(session: Session, named?: string): Promise<OpenRepo[]> {
  const only = named === undefined ? undefined : findRepo(session, named).name;
  const isAsked = ({ repo }: { repo: Repo }): boolean => only === undefined || repo.name === only;
  const { open, lost } = await openRepos(session);
  const gone = lost.find(isAsked);
  if (gone) throw DotError.from(gone.problem);
  return open.filter(isAsked);
}

/** From the first repo that has lists of the profile, which is by default each repo's own. */
export function findLists(
  session: Session,
  repos: readonly OpenRepo[],
  profile?: string,
): Lists | undefined {
  const [first, second] = repos
    .map((open) => readLists(open, profile))
    .filter(({ shelf }) => shelf.some(({ exists }) => exists));
  if (first && second) {
    const { name } = second.repo;
    session.reporter.note(
      `using the lists of ${first.repo.name}; \`--repo ${name}\` takes its own`,
    );
  }
  if (first) warnOfUnreadable(session, first);
  return first;
}

export function readLists({ repo, reading, git }: OpenRepo, profile = reading.profile): Lists {
  const { directory, format } = reading.packageLists ?? {
    directory: joinPath(repo.path, `_packages/${asDirectoryName(profile)}`),
    format: "dot",
  };
  const shelf = LIST_FILES[format].map((file) => {
    git?.requireContent(joinPath(directory, file.name));
    const found = readConfig(confine(joinPath(directory, file.name), repo.path));
    const { text = "", format = PLAIN } = found ?? {};
    return { ...parseList(file, text), exists: found !== undefined, format };
  });
  return { repo, profile, directory, shelf };
}

export function profilesWithLists(repos: readonly OpenRepo[]): string[] {
  const names = repos.flatMap(({ repo }) => {
    const root = joinPath(repo.path, "_packages");
    if (!isDirectory(root)) return [];
    return readdirSync(expand(root)).filter((name) => isDirectory(joinPath(root, name)));
  });
  return [...new Set(names)].sort();
}

function warnOfUnreadable({ reporter }: Session, { directory, shelf }: Lists): void {
  for (const { file, lines } of shelf) {
    for (const line of lines) {
      if (line.type !== "unreadable") continue;
      const where = `${joinPath(directory, file.name)}, line ${line.number}`;
      const text = JSON.stringify(line.text.trim().slice(0, 60));
      reporter.warn(`${where}: ${text} is not a package name for ${file.manager}; passed over`);
    }
  }
}

function asDirectoryName(profile: string): string {
  if (/^(?!\.\.?$)[^/\0]+$/.test(profile)) return profile;
  throw new DotError(
    "bad-profile",
    `"${profile}" cannot be the name of a directory of package lists`,
    "use a profile name without a slash",
  );
}
