import { countBases, readBases, readBasesAt } from "../../ledger/entries.js";
import type { Entry } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { batchesOf } from "./batches.js";
import { Bounds } from "./bounds.js";
import type { Calm } from "./calm.js";
import { Judge } from "./judge.js";
import { judgeLinkedDirectory, withFormerSources, withLinkedEdits } from "./judge-links.js";
import type { Glance } from "./look.js";
import { formerSpellings, withFormerSpelling } from "./respelled.js";

export interface Judged {
  readonly findings: Finding[];
  /** Those of the findings, and every base in scope that no repo wants. */
  readonly bases: ReadonlyMap<Path, Base>;
  /** How many files were calm, and so have no finding. */
  readonly passed: number;
}

/** Judges the entries in scope. With `calm`, which needs the whole scope, only the restless ones. */
export async function judgeWanted(
  session: Session,
  wanted: Wanted,
  scope: Scope,
  calm: Calm | undefined,
): Promise<Judged> {
  const bounds = new Bounds(session, wanted);
  const entries = [...wanted.entries.values()].filter(({ target }) => scope.has(target));
  const exceptions: Entry[] = [];
  const batches = batchesOf(entries).filter((batch) => {
    // Bounds depend on other entries, so they are checked anew. Neighbours share theirs.
    const few = calm && bounds.admits(batch[0]) ? calm.exceptionsIn(batch) : undefined;
    exceptions.push(...(few ?? []));
    return few === undefined;
  });
  const restless = exceptions.concat(batches.flat());
  const passed = entries.length - restless.length;
  const bases =
    passed > 0 ? basesOf(session, restless, passed) : readBases(session.db, scope.paths);
  const former = formerSpellings(session, wanted, restless, bases, scope.isEverything);
  for (const [path, { base }] of former) if (!bases.has(path)) bases.set(path, base);

  const judge = new Judge(session, wanted, bases, bounds);
  const files = await judge.all(exceptions, []);
  for (const batch of batches) {
    const judging = (glances: readonly Glance[]): Promise<Finding[]> => judge.all(batch, glances);
    for (const finding of await (calm ? calm.judge(batch, judging) : judging([])))
      files.push(finding);
    session.reporter.progress("comparing", files.length, restless.length);
  }

  const findings = await withFormerSources(session, wanted, await withLinkedEdits(session, files));
  const links = restless.filter(({ origin }) => origin.type === "directory");
  const members = new Map(links.map(({ target }): [Path | undefined, Finding[]] => [target, []]));
  if (links.length > 0) for (const it of findings) members.get(it.entry?.via)?.push(it);
  for (const link of links) {
    const [base, inside = []] = [bases.get(link.target), members.get(link.target)];
    findings.push(judgeLinkedDirectory(session, wanted, link, base, inside));
  }
  const spelled = former.size > 0 ? findings.map((it) => withFormerSpelling(it, former)) : findings;
  return { findings: spelled, bases, passed };
}

/** Each calm file has a base. If the sum leaves none over, no repo has dropped a file. */
function basesOf({ db }: Session, restless: readonly Entry[], passed: number): Map<Path, Base> {
  const bases = readBasesAt(
    db,
    restless.map(({ target }) => target),
  );
  return bases.size + passed === countBases(db) ? bases : readBases(db);
}
