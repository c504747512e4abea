import type { Context } from "../../engine/context.js";
import type { Status } from "../../engine/status/read-status.js";
import type { Finding } from "../../model/finding.js";
import { isWithin } from "../../model/paths.js";
import { joinResults, type Result } from "../../model/plan.js";
import { type DeployOptions, deploy } from "./deploy.js";

export interface SecondRound extends Pick<DeployOptions, "actions"> {
  /** Reads the same status again. */
  classify(): Promise<Status>;
  isSelected(finding: Finding): boolean;
}

/**
 * Deploys what the first round has made possible or outdated: the files of a directory that has
 * replaced a file, and the templates that look at other targets. That takes a second operation.
 */
export async function withSecondRound(
  context: Context,
  { wanted, findings: before }: Status,
  first: Result,
  { classify, isSelected, actions }: SecondRound,
): Promise<Result> {
  if (first.operation === null) return first;
  const newDirectories = before
    .filter((it) => it.state === "conflict" && it.wanted.kind === "directory")
    .filter(({ path }) => first.changes.some((change) => change.path === path));
  const readingTargets = wanted.open.filter(({ contents }) => contents.readsTargets?.());
  if (newDirectories.length + readingTargets.length === 0) return first;

  const isAffected = ({ path, repo, entry }: Finding): boolean =>
    newDirectories.some((it) => isWithin(path, it.path)) ||
    (entry?.origin.type === "generated" &&
      !entry.part &&
      readingTargets.some((it) => it.repo.name === repo));
  const status = await classify();
  const findings = status.findings.filter(
    (it) =>
      ["new", "missing", "outdated"].includes(it.state) &&
      !it.problem &&
      isAffected(it) &&
      isSelected(it),
  );
  if (findings.length === 0) return first;
  const second = await deploy(
    context,
    { ...status, findings },
    { actions, overwrites: () => false },
  );
  const skipped = first.skipped.filter(({ path }) => !findings.some((it) => it.path === path));
  const changes = second.changes.filter(
    ({ path, type }) => type || !first.changes.some((it) => it.path === path),
  );
  return joinResults([
    { ...first, skipped },
    { ...second, changes },
  ]);
}
