import type { Mapping } from "../../formats/yaml.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import type { TrackOptions } from "../repo-editor.js";
import { chooseMethod, type Mirror } from "./entries.js";
import { partSettingsToTrack } from "./part-settings.js";
import { urlOf } from "./setup-keys.js";

/** The settings that a key needs to be tracked as asked. What it inherits is not written again. */
export function settingsToTrack(mirror: Mirror, key: Path, options: TrackOptions): Mapping {
  const { directory, linkDirectory, template, encrypt, method, targets = {} } = options;
  const { rules, names } = mirror;
  const now = rules.at(key);
  const own = rules.own(key) ?? {};
  if (
    (template || encrypt || linkDirectory) &&
    (own.concat ?? own.link ?? urlOf(own)) !== undefined
  ) {
    const hint = "remove its `concat`, `link` or download from dot.yaml first";
    throw new DotError("generated", `${key} has no source of its own`, hint);
  }

  const settings: Mapping = partSettingsToTrack(own, now.managed, options);
  if (now.absent) settings.absent = own.absent ? undefined : false;
  const isWhole = [key, ...ancestorsOf(key)].some((above) => rules.own(above)?.whole);
  if (directory && !isWhole) settings.whole = true;
  if (linkDirectory) {
    if (!now.linkedDirectory) settings.link_dir = true;
    if (own.directory) settings.directory = undefined;
  } else {
    const inherited = chooseMethod(mirror, { ...now, linkedDirectory: undefined });
    if (method && method !== inherited) settings.method = method;
    if (own.link_dir && (method || template || encrypt)) settings.link_dir = undefined;
  }
  if (template || encrypt) {
    if (now.template !== Boolean(template)) settings.template = Boolean(template);
    if (now.encrypt !== Boolean(encrypt)) settings.encrypt = Boolean(encrypt);
  }

  const patterns = new Set([...(own.ignore ?? []), ...(options.ignore ?? [])]);
  if (patterns.size > (own.ignore?.length ?? 0)) settings.ignore = [...patterns];
  const elsewhere = Object.entries(targets).filter(([, path]) => path !== key);
  if (elsewhere.length > 0 && own.target === undefined) {
    settings.target = Object.fromEntries(elsewhere.map(([os, path]) => [os, names.write(path)]));
  }
  const [only, ...others] = Object.keys(targets);
  if (only && others.length === 0 && own.when === undefined) settings.when = onlyOn(only);
  return settings;
}

/** The one condition that dot writes itself, and can evaluate without the template engine. */
export function onlyOn(os: string): string {
  return `os == '${os}'`;
}
