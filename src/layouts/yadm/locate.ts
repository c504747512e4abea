import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { places, xdg } from "../../system/places.js";
import { realPath } from "../../system/read.js";

/** Where yadm keeps the files that are its own. */
export interface YadmPlaces {
  /** Holds `config`, `encrypt`, `bootstrap`, `hooks` and `alt`. */
  readonly directory: Path;
  readonly archive: Path;
}

export function usualRepo(): Path {
  return joinPath(xdg("XDG_DATA_HOME", "~/.local/share"), "yadm/repo.git");
}

/** The places of yadm 3, 2 and 1. */
export function possibleRepos(): Path[] {
  return [usualRepo(), ...legacyDirectories().map((it) => joinPath(it, "repo.git"))];
}

export function placesFor(repo: Path): YadmPlaces {
  const legacy = legacyDirectories().find((it) => realPath(it) === parentOf(repo));
  if (legacy) return { directory: legacy, archive: joinPath(legacy, "files.gpg") };
  return {
    directory: joinPath(places().config, "yadm"),
    archive: joinPath(parentOf(usualRepo()) ?? "~", "archive"),
  };
}

function legacyDirectories(): Path[] {
  return [joinPath(places().config, "yadm"), "~/.yadm"];
}

const MARK =
  /^(?:\.config\/yadm\/|\.yadm\/|\.local\/share\/yadm\/archive$)|[^/]##(?:default|template|~?(?:os|class|hostname|user|distro|distro_family|arch)\.)/;

/** Whether a commit with files of these names is meant for yadm. */
export function hasYadmMarks(names: readonly string[]): boolean {
  return names.some((name) => MARK.test(name));
}
