import { type Environment, env } from "./process-context.js";

/**
 * git sets these for its hooks and aliases. They point git at one repo, or change what a path
 * means.
 */
const OF_ONE_REPO =
  /^GIT_(?:DIR|COMMON_DIR|(?:IMPLICIT_)?WORK_TREE|(?:INDEX|GRAFT|SHALLOW)_FILE|CONFIG|NAMESPACE|PREFIX|QUARANTINE_PATH|REFLOG_ACTION|\w*OBJECT_DIRECTOR\w+|\w+_PATHSPECS)$/;

/** A commit's hooks also get its author, who is not the author of another repo's commits. */
const OF_ONE_COMMIT = /^GIT_AUTHOR_(?:NAME|EMAIL|DATE)$/;

/**
 * The environment for any program that dot starts. dot may itself run in a git hook, and the
 * program must not work on that hook's repo. The user's keys, helpers and settings stay.
 */
export function childEnvironment(added: Environment = {}): Environment {
  const isInCommit = env().GIT_INDEX_FILE !== undefined;
  const inherited = Object.entries(env()).filter(
    ([name]) => !OF_ONE_REPO.test(name) && !(isInCommit && OF_ONE_COMMIT.test(name)),
  );
  return { ...Object.fromEntries(inherited), ...added };
}
