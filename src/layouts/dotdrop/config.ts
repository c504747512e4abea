import type { Path } from "../../model/paths.js";
import type { ConfigFile } from "./config-file.js";
import type { TemplateVariables } from "./jinja.js";
import type { DotdropSettings, DotfileSpec } from "./schema.js";

/** One config file, merged with all that it imports, as one profile sees it. */
export interface Config {
  readonly file: ConfigFile;
  readonly directory: Path;
  readonly settings: DotdropSettings;
  readonly dotpath: Path;
  readonly workdir: Path;
  readonly variables: TemplateVariables;
  readonly dotfiles: Map<string, Declaration>;
  readonly actions: ReadonlyMap<string, ActionSpec>;
  readonly transforms: Readonly<Record<"install" | "update", ReadonlyMap<string, string>>>;
  readonly profiles: ReadonlySet<string>;
  members(profile: string): Promise<Members>;
}

/** A key under `dotfiles`. */
export interface Declaration {
  readonly key: string;
  readonly spec: DotfileSpec;
  /** The config that has it, and gives it its defaults. */
  readonly config: Config;
  /** The innermost config whose profile uses it: `src` and `dst` are resolved against that one. */
  usedBy?: Config;
}

export interface ActionSpec {
  readonly when: "pre" | "post";
  readonly command: string;
}

/** What a profile has, with all that it includes: keys of dotfiles and calls of actions. */
export interface Members {
  readonly dotfiles: readonly string[];
  readonly actions: readonly string[];
}
