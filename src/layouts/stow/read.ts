import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { requireInsideRepo } from "../../system/read.js";
import { resolvesTo } from "../detect.js";
import { EntryCollector, sourcesIn, unknownEntry } from "../entry-collector.js";
import type { LayoutResult } from "../layout.js";
import { awaitingSubmodules } from "../source-links.js";
import { LOCAL_IGNORE, STOWRC } from "./detect.js";
import { StowEditor } from "./editor.js";
import {
  ALSO_STOWED,
  choosePackages,
  hasDotNames,
  Package,
  packageNames,
  stowedPackages,
} from "./package.js";
import { readStowOptions, type StowOptions } from "./stowrc.js";
import { warningsFor } from "./warnings.js";

/** The packages that are stowed already; null, for all, where none is. */
export function defaultPackages(repo: Repo): string[] | null {
  const stowed = stowedPackages(readStowOptions(repo));
  return stowed.length === 0 ? null : [...stowed, ALSO_STOWED];
}

export function readStow(repo: Repo): LayoutResult {
  const written = readStowOptions(repo);
  const names = choosePackages(repo, written);
  const options = { ...written, dotfiles: written.dotfiles || hasDotNames(written, names) };
  const packages = names.map((name) => new Package(name, options));
  const found = new EntryCollector(repo);
  found.warnings.push(...options.warnings, ...warningsFor(repo, options, names));

  const claims = new Map<Path, Entry>();
  for (const entry of packages.flatMap((pkg) => readEntries(pkg, repo, found))) {
    const rival = claims.get(entry.target);
    claims.set(entry.target, rival ? settle(rival, entry, options) : entry);
  }
  const entries = awaitingSubmodules([...claims.values()], repo.path);
  const manifest = joinPath(repo.path, STOWRC);
  return {
    ...found.collected(),
    entries,
    manifest,
    configFiles: [manifest, ...packages.map((pkg) => pkg.sourceOf(LOCAL_IGNORE))],
    ignores: (target) => isIgnored(target, packages, options),
    ignoreRules: () =>
      [...new Set(packages.flatMap(({ list }) => list.text.match(/^[^#\s].*/gm) ?? []))].map(
        (rule) => ({ directory: options.target, rule }),
      ),
    sources: () =>
      sourcesIn(packageNames(options).map((name) => new Package(name, options).directory)),
    edit: async () => new StowEditor(repo, options, packages, entries),
  };
}

function readEntries(pkg: Package, repo: Repo, found: EntryCollector): Entry[] {
  try {
    requireInsideRepo(pkg.directory, repo.path);
  } catch (error) {
    found.warnings.push(`skipped the package ${pkg.name}: ${toProblem(error).message}`);
    return [];
  }
  const files = found.filesIn(
    pkg.directory,
    (file) => pkg.targetOf(file),
    (file) => pkg.ignores(file),
  );
  const entries = files.map((file) => pkg.entryOf(file, repo));
  const { problem } = pkg;
  return problem ? entries.map((entry) => unknownEntry(entry, problem)) : entries;
}

/**
 * Chooses between two packages that want one target. Like stow, dot refuses, unless an option
 * decides or one is deployed already.
 */
function settle(first: Entry, second: Entry, options: StowOptions): Entry {
  const relative = relativePath(first.target, options.target);
  const linked = [first, second].find(({ target, source }) => source && resolvesTo(target, source));
  if (linked) return linked;
  if (options.defer.some((regex) => regex.test(relative))) return first;
  if (options.override.some((regex) => regex.test(relative))) return second;
  return unknownEntry(second, {
    code: "package-clash",
    message: `two packages hold it: ${first.source} and ${second.source}`,
    hint: "add the repo again, with --package for each package that this host uses",
  });
}

function isIgnored(target: Path, packages: readonly Package[], options: StowOptions): boolean {
  return [target, ...ancestorsOf(target)]
    .filter((path) => path !== options.target && isWithin(path, options.target))
    .map((path) => relativePath(path, options.target))
    .flatMap((path) =>
      options.dotfiles ? [path, path.replace(/(?<=^|\/)\.(?=[^/]+$)/, "dot-")] : path,
    )
    .some((path) => packages.some((pkg) => pkg.ignores(path)));
}
