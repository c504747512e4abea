import { asMapping } from "../../formats/yaml.js";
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
