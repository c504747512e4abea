import { countBases, readBases, readBasesAt } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import type { PathScope } from "../../model/path-scope.js";
import type { Path } from "../../model/paths.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";
import type { StatusCache } from "./cache/status-cache.js";
import { Classifier } from "./classifier.js";
import { classifyLinkedDirectory, withFormerSources, withLinkedEdits } from "./classify-links.js";
import { formerSpellings, withFormerSpelling } from "./former-spellings.js";
import { TargetGuard } from "./target-guard.js";

export interface Classified {
  readonly findings: Finding[];
  /** The bases of the findings, and every base in scope that no repo wants. */
  readonly bases: ReadonlyMap<Path, Base>;
  /** The entries that ask for nothing, because their content is blank. They have no finding. */
  readonly blank: ReadonlyMap<Path, Entry>;
  /** How many files the cache knew to be `ok`. They have no finding. */
  readonly cachedCount: number;
}

/** Classifies the entries in scope, except those that the cache knows to be `ok`. */
export async function classifyWanted(
  context: Context,
  wanted: Wanted,
  scope: PathScope,
  cache: StatusCache,
): Promise<Classified> {
  const guard = new TargetGuard(context, wanted);
  const inScope = [...wanted.entries.values()].filter(({ target }) => scope.has(target));
  const entries = cache.selectChanged(inScope, (entry) => guard.allows(entry));
  const cachedCount = inScope.length - entries.length;
  const bases =
    cachedCount > 0
      ? readNeededBases(context.ledger, entries, cachedCount)
      : readBases(context.ledger, scope.paths);

  const former = formerSpellings(context.ledger, wanted, entries, bases, scope.isEverything);
  for (const [path, { base }] of former) if (!bases.has(path)) bases.set(path, base);

  const classifier = new Classifier(context, wanted, bases, guard);
  const files = await classifier.classifyAll(entries);
  const findings = await withFormerSources(
    context.repos,
    wanted,
    await withLinkedEdits(context, files),
  );
  const links = entries.filter(({ origin }) => origin.type === "directory");
  const members = new Map(links.map(({ target }): [Path | undefined, Finding[]] => [target, []]));
  if (links.length > 0) for (const it of findings) members.get(it.entry?.linkedDirectory)?.push(it);
  for (const link of links) {
    const [base, inside = []] = [bases.get(link.target), members.get(link.target)];
    findings.push(classifyLinkedDirectory(context, wanted, link, base, inside));
  }
  const spelled = former.size > 0 ? findings.map((it) => withFormerSpelling(it, former)) : findings;
  return { findings: spelled, bases, blank: classifier.blank, cachedCount };
}

/**
 * Each cached file has a base. If the counts add up to all bases, no repo has dropped a file, and
 * the other bases need not be read.
 */
function readNeededBases(
  ledger: Ledger,
  entries: readonly Entry[],
  cachedCount: number,
): Map<Path, Base> {
  const bases = readBasesAt(
    ledger,
    entries.map(({ target }) => target),
  );
  return bases.size + cachedCount === countBases(ledger) ? bases : readBases(ledger);
}
