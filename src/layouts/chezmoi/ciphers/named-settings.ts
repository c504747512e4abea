import type { Path } from "../../../model/paths.js";
import { toPath } from "../../../system/home.js";
import type { Settings } from "../settings.js";

/** The values of a setting that has both a singular and a plural, such as `recipient`. */
export function textsOf(settings: Settings, one: string, many: string): string[] {
  return [settings.text(one) ?? [], settings.texts(many)].flat();
}

export function pathsOf(settings: Settings, one: string, many: string): Path[] {
  return textsOf(settings, one, many).map((written) => toPath(written));
}
