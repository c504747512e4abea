import { stat } from "../disk/read.js";
import { joinPath, type Path } from "../model/paths.js";
import type { LayoutName, Repo } from "../model/repo.js";
import { configOf } from "./dotdrop/locate.js";
import { HOME_RC, RC_NAMES } from "./dotfilesrc/locate.js";
import { configCopy, liveConfig } from "./shallow-backup/locate.js";
import { STOWRC } from "./stow/shape.js";

const PLACES: Readonly<Record<LayoutName, (repo: Repo) => (Path | undefined)[]>> = {
  mirror: ({ path }) => [joinPath(path, "dot.yaml")],
  dotdrop: (repo) => [configOf(repo)],
  "shallow-backup": ({ path }) => [liveConfig(), configCopy(path)],
  dotfilesrc: ({ path }) => [...RC_NAMES.map((name) => joinPath(path, name)), HOME_RC],
  stow: ({ path }) => [joinPath(path, STOWRC)],
};

/** Where the repo's manifest is, or would be. */
export function manifestPlaces(repo: Repo): Path[] {
  return repo.config ? [repo.config] : PLACES[repo.layout](repo).flatMap((path) => path ?? []);
}

/** The manifest of a repo that cannot be read, which is just when it needs editing. */
export function findManifest(repo: Repo): Path | undefined {
  return repo.config ?? manifestPlaces(repo).find((path) => stat(path));
}
