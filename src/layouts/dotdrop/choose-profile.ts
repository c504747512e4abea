import { asMapping } from "../../formats/yaml.js";
import type { Problem } from "../../model/errors.js";
import type { Repo } from "../../model/repo.js";
import { shellPath, shellWord } from "../../model/shell-word.js";
import { suggest } from "../../model/suggest.js";
import { hostname } from "../../system/os.js";
import { env } from "../../system/process-context.js";
import type { LayoutContext } from "../layout.js";
import type { EnvValues } from "./builtins.js";
import type { ConfigFile } from "./config-file.js";

/**
 * The profile to use. Unless the user has chosen one, dotdrop's defaults apply: its variable, then
 * the full host name.
 */
export function chooseProfile(
  file: ConfigFile,
  { profile, host }: LayoutContext,
  dotenv: EnvValues,
): string {
  if (profile.named || profile.name !== host.name) return profile.name;
  const full = hostname();
  const isDefined = full.startsWith(`${host.name}.`) && profilesIn(file).includes(full);
  return dotenv.DOTDROP_PROFILE || env().DOTDROP_PROFILE || (isDefined ? full : host.name);
}

/** The profiles of one file, without those of its imports. */
export function profilesIn({ data }: ConfigFile): string[] {
  return Object.keys(asMapping(asMapping(data).profiles));
}

export function noSuchProfile(profile: string, profiles: readonly string[], repo: Repo): Problem {
  const meant = suggest(profile, profiles) ?? "<name>";
  return {
    code: "no-such-profile",
    message: `the repo ${repo.name} has no profile "${profile}"`,
    hint: `run \`dot repo add ${shellPath(repo.path)} --profile ${shellWord(meant)}\`; it has ${profiles.join(", ")}`,
  };
}
