import { readdirSync, type Stats } from "node:fs";
import { hashOf } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import { hasCoarseClock, isSameFile, isSettled } from "../../disk/inspector.js";
import { lstat, stat } from "../../disk/read.js";
import type { CalmBatch, Siblings } from "../../ledger/calm.js";
import { nameOf, type Path, parentOf } from "../../model/paths.js";
import { type Batch, isPlain } from "./batches.js";
import type { Glance } from "./look.js";

/** Where a batch's files are. */
type Site = Pick<CalmBatch, "targets" | "sources">;

/** Undefined for a batch that can never be calm. */
export function siteOf(batch: Batch): Site | undefined {
  if (!isPlain(batch[0])) return undefined;
  const targets = asSiblings(batch.map(({ target }) => target));
  const sources = asSiblings(batch.map(({ source }) => source ?? ""));
  return targets && sources && { targets, sources };
}

/** What lstat says of a site's files, and of each directory that they have to themselves. */
export interface Figures {
  readonly glances: readonly Glance[];
  readonly directories: readonly (Stats | undefined)[];
  /** The positions of the links that do not end at their source. */
  readonly astray: readonly number[];
}

/** Undefined where they cannot be had: the judge then says why. */
export function figuresOf(site: Site): Figures | undefined {
  try {
    const paths = pathsOf(site.targets);
    const targets = paths.map(lstat);
    const sources = pathsOf(site.sources).map(lstat);
    const glances = targets.map((target, at) => ({ target, source: sources[at] }));
    const filled = [site.targets, site.sources].filter(({ alone }) => alone);
    const astray: number[] = [];
    paths.forEach((path, at) => {
      if (leadsElsewhere(path, glances[at])) astray.push(at);
    });
    return { glances, directories: filled.map(({ directory }) => stat(directory)), astray };
  } catch {
    return undefined;
  }
}

/**
 * A digest that any write after `now` will change, but for one to the targets at `except`.
 * Undefined where the figures prove nothing.
 */
export function digestOf(
  { glances, directories, astray }: Figures,
  except: readonly number[],
  now: number,
): string | undefined {
  if (astray.some((at) => !except.includes(at))) return undefined;
  const all = [...directories];
  glances.forEach(({ target, source }, at) => {
    all.push(source, except.includes(at) ? source : target);
  });
  const numbers: number[] = [];
  for (const stats of all) {
    if (!stats || !isSettled(stats, now)) return undefined;
    numbers.push(stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino);
  }
  return hashOf(Buffer.from(new Float64Array(numbers).buffer));
}

/** Where a link leads can change while the link does not. */
function leadsElsewhere(path: string, { target, source }: Partial<Glance> = {}): boolean {
  if (!target?.isSymbolicLink() || !source?.isFile()) return false;
  const end = stat(path);
  return end === undefined || !isSameFile(end, source);
}

/** A file system with a coarse clock may not date its directories at all. */
function holdsJust(directory: Path, files: number): boolean {
  try {
    const stats = stat(directory);
    return !!stats && !hasCoarseClock(stats) && readdirSync(expand(directory)).length === files;
  } catch {
    return false;
  }
}

function asSiblings(paths: readonly Path[]): Siblings | undefined {
  const directory = parentOf(paths[0] ?? "");
  if (directory === undefined || paths.some((it) => parentOf(it) !== directory)) return undefined;
  const alone = new Set(paths).size === paths.length && holdsJust(directory, paths.length);
  return { directory, names: paths.map(nameOf).join("/"), alone };
}

function pathsOf({ directory, names }: Siblings): string[] {
  const prefix = `${expand(directory)}/`;
  return names.split("/").map((name) => prefix + name);
}
