import { joinPath, type Path } from "../../model/paths.js";
import { exists, realPath } from "../../system/read.js";
import { GitConfig } from "../bare/git-config.js";
import { bare } from "../bare/index.js";
import { isGitDirectory } from "../bare/locate.js";
import { isMarkedAsMirror } from "../detect.js";
import type { Layout } from "../layout.js";
import { possibleRepos } from "./locate.js";

/** A bare repo with yadm's alternates, templates, bootstrap and encrypted archive. */
export const yadm: Layout = {
  ...bare,
  recognises: (path, config) =>
    config === null && (isGitDirectory(path) ? isYadms(path) : isClone(path)),
  spellVariable: (name) => `{{ ${name} }}`,
  read: async (repo, context) => (await import("./read.js")).readYadm(repo, context),
};

function isYadms(path: Path): boolean {
  return (
    GitConfig.of(path).flag("yadm.managed", false) ||
    possibleRepos().some((it) => realPath(it) === path)
  );
}

/** As a mirror, an ordinary clone would deploy no alternate. Reading it says what to do instead. */
function isClone(path: Path): boolean {
  const has = (name: string): boolean => exists(joinPath(path, name));
  return has(".git") && [".config/yadm", ".yadm"].some(has) && !isMarkedAsMirror(path);
}
