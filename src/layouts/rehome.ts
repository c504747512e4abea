import { toPath } from "../disk/home.js";
import type { Path } from "../model/paths.js";

const SOMEBODYS_HOME =
  /^(?:\/root|(?:\/var|\/usr)?\/home\/[^/]+|\/Users\/(?!Shared\b)[^/]+)(?=\/|$)/;

/** A path from a config that was written on another machine: that user's home is this one's. */
export function rehome(written: string, from: Path): Path {
  return toPath(written, from).replace(SOMEBODYS_HOME, "~");
}
