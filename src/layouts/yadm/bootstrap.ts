import { isExecutable } from "../../model/mode.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { SetupStep } from "../../model/setup.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat } from "../../system/read.js";
import { GitConfig } from "../bare/git-config.js";
import type { YadmRepo } from "./yadm-repo.js";

/** `sources` has the file that each alternate is made from. */
export function bootstrapSteps(
  { repo, directory, files }: YadmRepo,
  sources: ReadonlyMap<Path, Path>,
): SetupStep[] {
  const program = joinPath(directory, "bootstrap");
  const source = sources.get(program) ?? program;
  if (!files.isTracked(source) || !isExecutable(files.modeOf(source))) return [];
  // yadm offers to run it when it clones, and keeps no record of the answer.
  const isOwnClone = GitConfig.of(repo.path).flag("dot.cloned", false);
  const ranElsewhereAt = isOwnClone
    ? undefined
    : Math.floor(lstat(joinPath(repo.path, "objects"))?.birthtimeMs ?? 0);
  const job = { command: shellPath(program), cwd: repo.target, ranElsewhereAt };
  return [
    { name: "bootstrap", repo: repo.name, before: false, repeats: "never", job: async () => job },
  ];
}
