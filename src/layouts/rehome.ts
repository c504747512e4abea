import { asPath, type Path } from "../model/paths.js";
import { home, toPath } from "../system/home.js";
import { exists } from "../system/read.js";

const SOMEBODYS_HOME =
  /^(?:\/root|(?:\/var|\/usr)?\/home\/[^/]+|\/Users\/(?!Shared\b)[^/]+)(?=\/|$)/;

/** A path from a config that was written on another machine: that user's home is this one's. */
export function rehome(written: string, from: Path): Path {
  return asPath(toPath(written, from).replace(SOMEBODYS_HOME, "~"));
}

/** The text for a symlink that was stored on another machine, and names a home that is not here. */
export function rehomedLink(text: string): string {
  const theirs = SOMEBODYS_HOME.exec(text)?.[0];
  return theirs && !exists(asPath(theirs)) ? home() + text.slice(theirs.length) : text;
}
