import { places } from "../../disk/home.js";
import { isDirectory, realPath } from "../../disk/read.js";
import { ledgerExists } from "../../ledger/open.js";
import { shellPath } from "../../model/shell-word.js";
import type { Session } from "./session.js";
import type { Wanted } from "./wanted.js";

const USUAL_CONFIG = "~/.config";

/** Says where an XDG variable makes dot, or other programs, look in another place than the files are. */
export function warnOfOtherPlaces({ reporter, repos }: Session, wanted: Wanted): void {
  const { config, data, ledger } = places;
  if (repos.length === 0 && !ledgerExists() && isDirectory(`${data}/repo`)) {
    reporter.warn(
      `there is a repo at ${data}/repo, and no ledger at ${ledger}. If XDG_STATE_HOME was set when dot was set up, set it again; else run \`dot repo add ${shellPath(`${data}/repo`)}\``,
    );
  }
  if (config === USUAL_CONFIG || realPath(config) === realPath(USUAL_CONFIG)) return;
  // With files in both, the user knows which programs heed the variable.
  if (!wanted.directories.has(USUAL_CONFIG) || wanted.directories.has(config)) return;
  reporter.warn(
    `files go to ${USUAL_CONFIG}, but XDG_CONFIG_HOME has programs look in ${config}; make one a symlink to the other`,
  );
}
