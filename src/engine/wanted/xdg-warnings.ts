import { ledgerExists } from "../../ledger/ledger.js";
import { joinPath } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { places } from "../../system/places.js";
import { isDirectory, realPath } from "../../system/read.js";
import type { Context } from "../context.js";
import type { Wanted } from "./wanted.js";

const USUAL_CONFIG = "~/.config";

/**
 * Warns if an XDG variable makes dot, or other programs, look in another place than where the files
 * are.
 */
export function warnOfXdgMismatch(
  { reporter, repos }: Pick<Context, "reporter" | "repos">,
  wanted: Wanted,
): void {
  const { config, data, ledger } = places();
  if (repos.length === 0 && !ledgerExists() && isDirectory(joinPath(data, "repo"))) {
    reporter.warn(
      `there is a repo at ${data}/repo, and no ledger at ${ledger}. If XDG_STATE_HOME was set when dot was set up, set it again; else run \`dot repo add ${shellPath(`${data}/repo`)}\``,
    );
  }
  if (config === USUAL_CONFIG || realPath(config) === realPath(USUAL_CONFIG)) return;
  // If both directories have files, the user knows which programs follow the variable.
  if (!wanted.directories.has(USUAL_CONFIG) || wanted.directories.has(config)) return;
  reporter.warn(
    `files go to ${USUAL_CONFIG}, but XDG_CONFIG_HOME has programs look in ${config}; make one a symlink to the other`,
  );
}
