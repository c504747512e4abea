import { isWithin, type Path, relativePath } from "../../model/paths.js";
import type { DotdropSettings } from "./schema.js";

/** The key that `dotdrop import` would choose, such as `f_vimrc` or `d_config_nvim`. */
export function newKey(
  dst: Path,
  isDirectory: boolean,
  settings: DotdropSettings,
  taken: (key: string) => boolean,
): string {
  const clean = (word: string): string => word.replace(/[^\w.+-]+/g, "_");
  const separator = clean(settings.key_separator);
  const words = belowTop(dst)
    .split("/")
    .map((name) => clean(name.replace(/^\.+/, "").replaceAll(" ", "-")).toLowerCase());
  const prefix = settings.key_prefix === false ? [] : [isDirectory ? "d" : "f"];
  const keyOf = (length: number): string => [...prefix, ...words.slice(-length)].join(separator);
  const longest = keyOf(words.length);
  const shorter = settings.longkey ? [] : words.map((_, index) => keyOf(index + 1));
  return (
    shorter.find((key) => !taken(key)) ??
    firstFree((n) => (n === 0 ? longest : `${longest}${separator}${n}`), taken)
  );
}

/** The `src` that `dotdrop import` would choose, or, if that is taken, the same under the profile's name. */
export function newSrc(
  dst: Path,
  profile: string,
  settings: DotdropSettings,
  taken: (src: string) => boolean,
): string {
  const plain = belowTop(dst);
  const src = settings.keepdot ? plain : plain.replace(/^[./]+/, "") || plain;
  const folder = profile.replace(/[^\w-]+/g, "_");
  return firstFree((n) => (n === 0 ? src : `${folder}${n > 1 ? `-${n}` : ""}/${src}`), taken);
}

function belowTop(dst: Path): string {
  return relativePath(dst, isWithin(dst, "~") ? "~" : "/");
}

function firstFree(
  candidate: (attempt: number) => string,
  taken: (name: string) => boolean,
): string {
  let attempt = 0;
  while (taken(candidate(attempt))) attempt++;
  return candidate(attempt);
}
