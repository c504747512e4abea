import { type Finding, isSecret } from "../model/finding.js";
import { type Skip, skipFor } from "../model/plan.js";
import { type Comparison, compare } from "./compare.js";
import type { Session } from "./session.js";
import { type Selection, survey } from "./survey.js";

export interface Differences {
  readonly comparisons: readonly (Comparison & { readonly state: Finding["state"] | null })[];
  /** What could not be compared. */
  readonly skipped: readonly Skip[];
}

/** Repo against disk, for every wanted file that is not `ok`. */
export async function diff(session: Session, selection: Selection): Promise<Differences> {
  const { findings } = await survey(session, { ...selection, orphans: false });
  const comparisons: Differences["comparisons"][number][] = [];
  for (const finding of findings) {
    if (finding.state === "ok" || finding.wanted.kind === "absent") continue;
    comparisons.push({ ...(await compareFinding(session, finding)), state: finding.state });
  }
  const skipped = findings.flatMap(({ path, problem }) => (problem ? skipFor(path, problem) : []));
  return { comparisons, skipped };
}

export async function compareFinding({ db }: Session, finding: Finding): Promise<Comparison> {
  const { path, repo, wanted, actual, state } = finding;
  const from = { label: `${path} (in ${repo})`, snapshot: wanted };
  const to = {
    label: `${path} (${actual.kind === "absent" ? "not " : ""}on disk)`,
    snapshot: actual,
  };
  const comparison = await compare(db, path, from, to, { secret: isSecret(finding) });
  if (state !== "unlinked" || comparison.note || comparison.patch) return comparison;
  return { ...comparison, note: "The content is the same; it is not linked or copied as wanted." };
}
