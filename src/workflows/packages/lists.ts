import type { Context, Reporter } from "../../engine/context.js";
import { type OpenRepo, openRepos, selectedRepoName } from "../../engine/wanted/open-repos.js";
import { PACKAGE_LISTS } from "../../layouts/detect.js";
import { packageListsDirectory } from "../../layouts/read-repo.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import { parseList } from "../../packages/list.js";
import { LIST_FILES } from "../../packages/list-files.js";
import type { PackageLists } from "../../packages/package-lists.js";
import { isDirectory, listNames, requireInsideRepo } from "../../system/read.js";
import { PLAIN, readConfig } from "../../text/encoding.js";

/** The package lists of one profile in one repo. */
export interface ProfileLists {
  readonly repo: Repo;
  readonly profile: string;
  readonly directory: Path;
  readonly files: PackageLists;
}

/**
 * The repo that `named` names, or all. A missing repo is an error, because it might hold the lists.
 */
export async function listRepos(context: Context, named?: string): Promise<OpenRepo[]> {
  const only = selectedRepoName(context, named);
  const isAsked = ({ repo }: { repo: Repo }): boolean => only === undefined || repo.name === only;
  const { open, lost } = await openRepos(context);
  const gone = lost.find(isAsked);
  if (gone) throw DotError.from(gone.problem);
  return open.filter(isAsked);
}

/** From the first repo that has lists of the profile, which is by default each repo's own. */
export function findLists(
  reporter: Reporter,
  repos: readonly OpenRepo[],
  profile?: string,
): ProfileLists | undefined {
  const [first, second] = repos
    .map((open) => readLists(open, profile))
    .filter(({ files }) => files.some(({ exists }) => exists));
  if (first && second) {
    const { name } = second.repo;
    reporter.note(`using the lists of ${first.repo.name}; \`--repo ${name}\` takes its own`);
  }
  if (first) warnOfUnreadable(reporter, first);
  return first;
}

export function readLists(
  { repo, layout, contents, git }: OpenRepo,
  profile = contents.profile,
): ProfileLists {
  const root = packageListsDirectory(layout, repo);
  const directory = layout.packageLists?.format ? root : joinPath(root, asDirectoryName(profile));
  const format = layout.packageLists?.format ?? "dot";
  const files = LIST_FILES[format].map((file) => {
    git?.requireContent(joinPath(directory, file.name));
    const found = readConfig(requireInsideRepo(joinPath(directory, file.name), sourceRoot(repo)));
    const { text = "", format = PLAIN } = found ?? {};
    return { ...parseList(file, text), exists: found !== undefined, format };
  });
  return { repo, profile, directory, files };
}

export function profilesWithLists(repos: readonly OpenRepo[]): string[] {
  const names = repos.flatMap(({ repo, layout }) => {
    const root = layout.packageLists?.format
      ? joinPath(repo.path, PACKAGE_LISTS)
      : packageListsDirectory(layout, repo);
    if (!isDirectory(root)) return [];
    return listNames(root).filter((name) => isDirectory(joinPath(root, name)));
  });
  return [...new Set(names)].sort();
}

function warnOfUnreadable(reporter: Reporter, { directory, files }: ProfileLists): void {
  for (const { file, lines } of files) {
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
