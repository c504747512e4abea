import type { Repo } from "../../model/repo.js";
import type { GitConfig } from "../bare/git-config.js";
import type { LayoutContext } from "../layout.js";
import type { Files } from "./files.js";
import type { YadmPlaces } from "./locate.js";

/** What every part of the layout needs to know of a repo. */
export interface YadmRepo extends YadmPlaces {
  readonly repo: Repo;
  readonly context: LayoutContext;
  readonly files: Files;
  /** yadm's own `config`. */
  readonly settings: GitConfig;
}
