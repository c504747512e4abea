import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import type { LayoutContext, LayoutResult, WorkTree } from "../layout.js";
import { Notes } from "../notes.js";
import { isGitDirectory } from "./locate.js";

export function openWorkTree(repo: Repo, context: LayoutContext): Promise<WorkTree> {
  if (isGitDirectory(repo.path)) return context.workTree();
  throw new DotError(
    "bad-repo",
    `${repo.path} is no git directory, as a ${repo.layout} repo is`,
    `\`dot init ${shellPath(repo.path)} --layout ${repo.layout}\` clones it as one; \`--layout mirror\` takes its files as they are`,
  );
}

/** Each file that git tracks is an entry. `derived` has the source of each target that is made from one. */
export function readBare(
  repo: Repo,
  { files, submodules, dropped }: WorkTree,
  derived: ReadonlyMap<Path, Path> = new Map(),
): LayoutResult {
  const notes = new Notes({ repo, destination: repo.target });
  const entries = files.map(
    ({ path, origin, isMarked }): Entry => ({
      target: path,
      repo: repo.name,
      source: path,
      origin,
      method: "copy",
      isSourceManaged: true,
      ignoresLocalEdits: isMarked,
      allowSecret: notes.covers("allow-secret", path),
    }),
  );
  return {
    entries,
    directories: submodules,
    sources: () => files.map(({ path }) => path),
    releases: (target) => !dropped.has(target),
    async edit() {
      const { BareEditor } = await import("./editor.js");
      return new BareEditor(repo, { entries, submodules, derived, notes });
    },
  };
}
