import type { Path } from "../model/paths.js";
import { type Repo, sourceRoot } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import { directoryOf } from "../system/home.js";
import { realPath } from "../system/read.js";
import { openCheckout, refuseCommands } from "./checkout.js";
import { Git } from "./git.js";

/** Settings whose value git runs, but only for commands that `sync` never uses. */
const RUNS_FOR_USER =
  /^(?:alias\.|pager\.|(?:diff|merge)tool\.|core\.(?:pager|editor)|sequence\.editor|interactive\.difffilter|diff\.(?:external|.*\.(?:command|textconv))|submodule\..*\.update)/i;

/** The git for commands that the user types. As in a sync, it runs nothing of an untrusted repo. */
export function openUsersGit(
  repo: Repo,
  top: Path | undefined,
  warn: (message: string) => void,
): Git {
  if (top === undefined) {
    // Otherwise git would work on a checkout further up, such as one of all of home.
    const ceiling = directoryOf(realPath(repo.path));
    return new Git(repo.path, { env: { GIT_CEILING_DIRECTORIES: ceiling } });
  }
  const { git, settings, hooks } = openCheckout(top, repo);
  refuseCommands(settings, repo, RUNS_FOR_USER);
  if (hooks.passedOver().length > 0) {
    warn(
      `the hooks of ${repo.name} do not run, as it is not trusted; see \`dot repo trust ${shellWord(repo.name)}\``,
    );
  }
  return git.in(sourceRoot(repo));
}
