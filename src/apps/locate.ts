import { isWithin, type Path, parentOf, rebase } from "../model/paths.js";
import { places } from "../system/places.js";
import { lstat } from "../system/read.js";
import { type App, type Place, pathOn, THIS_OS } from "./app.js";

/** One of a program's places that exists on this machine. */
export interface Location {
  readonly path: Path;
  /** Where it belongs on each system that has it; undefined if that is `path` everywhere. */
  readonly targets: Readonly<Record<string, Path>> | undefined;
}

export function appPaths(app: App): Location[] {
  const found: Location[] = [];
  const taken = new Set<string>();
  for (const place of app.places) {
    const path = pathHere(place);
    if (!path || found.some((each) => each.path === path) || !lstat(path)) continue;
    // Two paths on this system cannot share one path on the other, so the second is only for this
    // system.
    const claims = claimsOf(place);
    const clashes = claims.some((claim) => taken.has(claim));
    for (const claim of claims) taken.add(claim);
    const targets =
      typeof place === "string" ? undefined : { ...(clashes ? {} : place), [THIS_OS]: path };
    found.push({ path, targets });
  }
  return found;
}

/** Where a place is on this machine, whether or not it exists. */
export function pathHere(place: Place): Path | undefined {
  const usual = pathOn(THIS_OS, place);
  return usual && moved(usual);
}

function claimsOf(place: Place): string[] {
  const paths = typeof place === "string" ? { linux: place, darwin: place } : place;
  return Object.entries(paths).map(([os, path]) => `${os} ${path}`);
}

function moved(path: Path): Path {
  if (isWithin(path, "~/.config")) return rebase(path, "~/.config", places().config);
  const data = parentOf(places().data) ?? "/";
  return isWithin(path, "~/.local/share") ? rebase(path, "~/.local/share", data) : path;
}
