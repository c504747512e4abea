import { joinPath, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { LayoutContext, RepoContents } from "../layout.js";
import { staysInTarget } from "../trust.js";
import type { Variable } from "../variables.js";
import { buildEntries } from "./build-entries.js";
import { listCommands } from "./commands.js";
import { withDirectories } from "./directories.js";
import { listDownloads, warnOfUntracked } from "./downloads.js";
import { buildActions } from "./entries.js";
import { readManifest, refuseMisnamed } from "./manifest.js";
import { openMirror } from "./open.js";
import { SHARED_IGNORE, sharedPatterns } from "./patterns.js";
import { knownProfiles } from "./profiles.js";
import { scriptActions } from "./scripts.js";
import { LOCK } from "./setup-keys.js";
import { listSteps, warnOfUnwatched } from "./steps.js";
import { readTree } from "./tree.js";
import { DOTENV, listQuestions, listVariables } from "./variables.js";

export async function readMirror(repo: Repo, context: LayoutContext): Promise<RepoContents> {
  const file = await readManifest(repo, context);
  const tree = readTree(repo, file.names);
  refuseMisnamed(repo, tree.files);
  const { manifest } = file;
  const profiles = knownProfiles(manifest, tree.profiles);

  // An untrusted repo may not hide the files of a trusted one.
  const shared = sharedPatterns(context.repos.filter(({ trusted }) => trusted || !repo.trusted));
  const mirror = await openMirror(repo, context, file, shared ?? []);
  const { rules } = mirror;
  const built = buildEntries(mirror, tree, shared !== undefined);
  const variables = (): Variable[] => listVariables(repo, context, manifest, mirror.chain);
  return {
    ...built,
    ...withDirectories(mirror, tree, built),
    profile: context.profile.name,
    profiles,
    chain: mirror.chain,
    manifest: file.path,
    configFiles: [
      file.path,
      ...[SHARED_IGNORE, ".gitignore", ...(file.names.reservesSetup ? [LOCK] : [])].map((name) =>
        joinPath(repo.path, name),
      ),
    ],
    supportFiles: tree.supporting,
    warnings: [
      ...file.warnings,
      ...tree.warnings,
      ...warnOfUnwatched(mirror, tree),
      ...warnOfUntracked(mirror),
    ],
    ignores: (target, isDirectory) => rules.leavesOut(target, isDirectory),
    ignoreRules: () => [
      ...(manifest.ignore ?? []).map((rule) => ({ directory: repo.target, rule })),
      ...[...rules.listed()].flatMap(({ key, own }) =>
        (own.ignore ?? []).map((rule) => ({ directory: rules.targetOf(key), rule })),
      ),
    ],
    targetOfSource(source) {
      const place = mirror.names.placeOf(relativePath(source, repo.path));
      return place && rules.targetOf(place.key);
    },
    sources: () =>
      tree.files.filter(({ key }) => !rules.ignores(key, false)).map(({ path }) => path),
    afterApply: (executables) => ({
      always: [
        ...buildActions(mirror, manifest.after_apply ?? []),
        ...scriptActions(repo, context.repos, executables),
      ],
    }),
    needsTrust: () => [
      ...listCommands(manifest),
      ...[...rules.listed()]
        .filter(
          ({ key, own }) =>
            (own.directory || own.whole || own.mode) && !staysInTarget(repo, rules.targetOf(key)),
        )
        .map(({ key }) => `the settings of ${rules.targetOf(key)}, outside ${repo.target}`),
      ...[...rules.listed()].flatMap(({ key, own }) =>
        own.absent ? `deleting ${rules.targetOf(key)}` : [],
      ),
    ],
    variables,
    questions: () => listQuestions(manifest, variables()),
    steps: () => listSteps(mirror, tree),
    downloads: listDownloads(mirror),
    neverCommits: (source) => source === joinPath(repo.path, DOTENV),
    async edit() {
      const { MirrorEditor } = await import("./editor.js");
      return new MirrorEditor(
        await openMirror(repo, context, file, shared ?? [], true),
        file,
        tree,
      );
    },
  };
}
