import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { resolvesTo } from "../detect.js";
import { maySet } from "./assignments.js";
import { Layers } from "./layers.js";
import { Listing } from "./list.js";
import { RCRC, readRcrc, toSettings, usersRcrc } from "./rcrc.js";

/** The tags that home is linked to although TAGS does not name them, as after `rcup -t`. */
export function linkedTags(repo: Repo): string[] | null {
  const { values, rest } = readRcrc([repo.config ?? usersRcrc(), joinPath(repo.path, RCRC)]);
  if (maySet(rest, "TAGS")) return null;
  const settings = toSettings(values);
  const tags = new Layers(repo, settings).all().flatMap((layer) => {
    const { profile = "", place } = layer;
    if (!place.folder.startsWith("tag-") || settings.TAGS.includes(profile)) return [];
    const { entries } = new Listing(repo).add(layer);
    return entries.some(({ target, source }) => source && resolvesTo(target, source))
      ? profile
      : [];
  });
  return tags.length > 0 ? [...new Set(tags)] : null;
}
