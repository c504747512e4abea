import { ancestorsOf, isWithin, type Path, relativePath } from "../../model/paths.js";
import { matchesPatterns, type Pattern } from "./patterns.js";
import type { SourceDirectory } from "./source-directory.js";

/**
 * Whether the patterns match a target or a directory above it. chezmoi's config and state count as
 * ignored too: once the config is written, it is the user's.
 */
export function isIgnoredBy(
  patterns: readonly Pattern[],
  { destination, configFile, stateFile }: SourceDirectory,
  target: Path,
): boolean {
  if (target === configFile || target === stateFile) return true;
  if (patterns.length === 0) return false;
  return [target, ...ancestorsOf(target)]
    .filter((path) => path !== destination && isWithin(path, destination))
    .some((path) => matchesPatterns(patterns, relativePath(path, destination)));
}
