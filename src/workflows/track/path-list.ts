import { resolveTypedPath } from "../../engine/resolve-path.js";
import { ancestorsOf } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { lstat } from "../../system/read.js";
import { decodeText } from "../../text/encoding.js";
import type { TrackItem } from "./item.js";

/** The paths in a list such as `yadm list` or `chezmoi managed` prints, one a line or NUL-separated. */
export function listedItems(list: Buffer): TrackItem[] {
  const { text } = decodeText(list);
  const names = text.includes("\0") ? text.split("\0") : text.split(/[\r\n]+/);
  const paths = names
    .filter((name) => name.trim() !== "")
    .map((name) => {
      const places = [name, name.trim()].flatMap((form) => [
        resolveTypedPath(form),
        toPath(form, "~"),
      ]);
      return places.find((path) => lstat(path)) ?? resolveTypedPath(name);
    });
  // chezmoi lists the directories above each file too. Those are not meant to be tracked.
  const parents = new Set(paths.flatMap(ancestorsOf));
  return paths.filter((path) => !parents.has(path)).map((path) => ({ path, listed: true }));
}
