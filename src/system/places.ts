import { isAbsolute } from "node:path";
import { joinPath, type Path } from "../model/paths.js";
import { toPath } from "./home.js";
import { env, perRun } from "./process-context.js";
import { exists } from "./read.js";

/** Where dot keeps its own files. */
export interface Places {
  /** The directory of the ledger, its locks and its key. */
  readonly state: Path;
  readonly ledger: Path;
  readonly ledgerKey: Path;
  readonly hostBackup: Path;
  /** The directory of what was downloaded. History refers to it, so it is no cache. */
  readonly downloads: Path;
  /** The directory of the repos that dot creates or clones. */
  readonly data: Path;
  /** `$XDG_CONFIG_HOME`, which other programs use too. */
  readonly config: Path;
  /** The age identity. */
  readonly identity: Path;
}

export const places: () => Places = perRun(() => {
  const state = keepExistingPlace(
    joinPath(xdg("XDG_STATE_HOME", "~/.local/state"), "dot"),
    "~/.local/state/dot",
    ["ledger.db", "host.json"],
  );
  const config = xdg("XDG_CONFIG_HOME", "~/.config");
  return {
    state,
    ledger: joinPath(state, "ledger.db"),
    ledgerKey: joinPath(state, "ledger.key"),
    hostBackup: joinPath(state, "host.json"),
    downloads: joinPath(state, "downloads"),
    data: joinPath(xdg("XDG_DATA_HOME", "~/.local/share"), "dot"),
    config,
    identity: toPath(
      env().DOT_AGE_IDENTITY ||
        keepExistingPlace(joinPath(config, "dot/age.key"), "~/.config/dot/age.key"),
    ),
  };
});

/** The directory that an XDG variable names. */
export function xdg(variable: string, fallback: Path): Path {
  const value = env()[variable];
  return value && isAbsolute(value) ? toPath(value) : fallback;
}

/** A file that dot created in the default place stays there when an XDG variable is set later. */
function keepExistingPlace(preferred: Path, usual: Path, names: readonly string[] = [""]): Path {
  const isUsed = (place: Path): boolean => names.some((name) => exists(joinPath(place, name)));
  return preferred !== usual && !isUsed(preferred) && isUsed(usual) ? usual : preferred;
}
