import type { Problem } from "../model/errors.js";
import { isWithin, joinPath, type Path } from "../model/paths.js";
import { toPath } from "../system/home.js";
import { listNames, lstat } from "../system/read.js";
import { readConfig } from "../text/encoding.js";

export interface EmptySubmodule {
  readonly source: Path;
  readonly problem: Problem;
}

/** The submodules that are not checked out, at any depth. What they would hold is unknown. */
export function emptySubmodules(repo: Path): EmptySubmodule[] {
  const declared = readConfig(joinPath(repo, ".gitmodules"))?.text ?? "";
  const sources = [...declared.matchAll(/^\s*path\s*=\s*"?(.+?)"?\s*$/gm)].map(([, path = ""]) =>
    toPath(path, repo),
  );
  return [...new Set(sources)]
    .filter((source) => source !== repo && isWithin(source, repo) && lstat(source)?.isDirectory())
    .flatMap((source) => {
      const isEmpty = listNames(source).every((name) => name === ".git");
      return isEmpty ? [{ source, problem: notCheckedOut(source, repo) }] : emptySubmodules(source);
    });
}

function notCheckedOut(source: Path, repo: Path): Problem {
  return {
    code: "empty-submodule",
    message: `the submodule ${source} is empty`,
    hint: `run \`git submodule update --init --recursive\` in ${repo}`,
  };
}
