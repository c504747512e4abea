import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { GoMap } from "../../templates/go/values.js";
import type { LayoutContext } from "../layout.js";
import type { Settings } from "./settings.js";

/** A chezmoi repo, with the config that this host has for it. */
export interface SourceDirectory {
  readonly repo: Repo;
  readonly context: LayoutContext;
  /** The directory that holds the sources: the repo, or the one that `.chezmoiroot` names. */
  readonly root: Path;
  /** The directory that the sources mirror. */
  readonly destination: Path;
  readonly settings: Settings;
  /** Where the config is, or would be. */
  readonly configFile: Path;
  /** Where chezmoi notes what it has written and run. */
  readonly stateFile: Path;
  readonly umask: number;
  /** What templates see as `.chezmoi`. */
  builtIns(): GoMap;
  /** What the config adds to the environment of each program, with the `CHEZMOI_*` variables. */
  environment(): Readonly<Record<string, string>>;
}
