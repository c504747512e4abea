import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { LayoutContext, Reading } from "../layout.js";
import { withDirectories } from "./directories.js";
import { actionsOf } from "./entries.js";
import { readManifest } from "./manifest.js";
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
  const file = await readManifest(repo, context);
  const { manifest } = file;
  const profiles = knownProfiles(manifest, tree.profiles);

  const shared = sharedPatterns(context.repos);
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
