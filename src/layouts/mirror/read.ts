import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { LayoutContext, Reading } from "../layout.js";
import { staysInTarget } from "../trust.js";
import { commandsOf } from "./commands.js";
import { withDirectories } from "./directories.js";
import { actionsOf } from "./entries.js";
import { readManifest, refuseMisnamed } from "./manifest.js";
import { Names } from "./names.js";
import { openMirror } from "./open.js";
import { SHARED_IGNORE, sharedPatterns } from "./patterns.js";
import { knownProfiles } from "./profiles.js";
import { scriptActions } from "./scripts.js";
import { readTree } from "./tree.js";
import { DOTENV } from "./variables.js";
import { wishesOf } from "./wishes.js";

export async function readMirror(repo: Repo, context: LayoutContext): Promise<Reading> {
  const tree = readTree(repo, new Names(repo.target), context.known);
  refuseMisnamed(repo, tree.files);
  const file = await readManifest(repo, context);
  const { manifest } = file;
  const profiles = knownProfiles(manifest, tree.profiles);

  // An untrusted repo may not hide the files of a trusted one.
  const shared = sharedPatterns(context.repos.filter(({ trusted }) => trusted || !repo.trusted));
  const mirror = await openMirror(repo, context, file, shared ?? []);
  const { rules } = mirror;
  const wishes = wishesOf(mirror, tree, shared !== undefined);
  return {
    ...wishes,
    ...withDirectories(mirror, tree, wishes),
    profile: context.profile.name,
    profiles,
    chain: mirror.chain,
    manifest: file.path,
    configFiles: [
      file.path,
      ...[SHARED_IGNORE, ".gitignore"].map((name) => joinPath(repo.path, name)),
    ],
    supportFiles: tree.supporting,
    warnings: [...file.warnings, ...tree.warnings],
    ignores: (target, isDirectory) => rules.leavesOut(target, isDirectory),
    sources: () =>
      tree.files.filter(({ key }) => !rules.ignores(key, false)).map(({ path }) => path),
    afterApply: () => [
      ...actionsOf(mirror, manifest.after_apply ?? []),
      ...scriptActions(repo, context.repos),
    ],
    needsTrust: () => [
      ...commandsOf(manifest),
      ...[...rules.listed()]
        .filter(
          ({ key, own }) =>
            (own.directory || own.whole || own.mode) && !staysInTarget(repo, rules.targetOf(key)),
        )
        .map(({ key }) => `the settings of ${rules.targetOf(key)}, outside ${repo.target}`),
    ],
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
