import type { Counts } from "../../engine/hosts/summaries.js";
import { isDue } from "../../model/setup.js";
import type { Report } from "../../workflows/report/report.js";
import { count } from "../format.js";

export interface Summary {
  readonly headline: string;
  readonly clean: boolean;
  readonly figures: readonly (readonly [label: string, value: string])[];
}

export function totalOf(counts: Counts): number {
  return Object.values(counts).reduce((sum, files) => sum + files, 0);
}

export function driftOf(counts: Counts): number {
  return totalOf(counts) - counts.ok;
}

/** The same for readers in every time zone. */
export function timestamp(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

/**
 * The totals are those of `dot drift`, so they include orphans and directories, which have no entry.
 * A path that several hosts have counts once.
 */
export function summarise(report: Report): Summary {
  const { entries, hosts, repos, packages, setup } = report;
  const paths = (some: Report["entries"]): number => new Set(some.map(({ path }) => path)).size;
  const drifted = entries.filter(({ state }) => state !== "ok");
  const orphans = sumOver(hosts, ({ orphan }) => orphan);
  const isEmpty = hosts.every(({ counts }) => totalOf(counts) === 0) && setup.length === 0;
  return {
    headline: isEmpty ? "Nothing is tracked yet." : headlineOf(report),
    clean: hosts.every(({ counts }) => driftOf(counts) === 0) && !setup.some(isDue),
    figures: [
      figure(paths(entries) + sumOver(hosts, totalOf) - entries.length, "file"),
      figure(paths(drifted) + sumOver(hosts, driftOf) - drifted.length, "drifted", "drifted"),
      ...(orphans > 0 ? [figure(orphans, "orphan among them", "orphans among them")] : []),
      figure(hosts.length, "host"),
      figure(repos.length, "repo"),
      ...(packages.length > 0 ? [figure(packages.length, "package")] : []),
    ],
  };
}

/** What the totals count and the list of files lacks, as a sentence; empty if there is nothing. */
export function unlistedNote({ entries, hosts }: Report): string {
  const orphans = sumOver(hosts, ({ orphan }) => orphan);
  const others = sumOver(hosts, totalOf) - entries.length - orphans;
  const kinds = [
    ...(orphans > 0 ? [count(orphans, "orphan")] : []),
    ...(others > 0 ? [count(others, "directory", "directories")] : []),
  ];
  return kinds.length > 0 ? `Counted, but not listed: ${kinds.join(" and ")}.` : "";
}

function sumOver(hosts: Report["hosts"], amountOf: (counts: Counts) => number): number {
  return hosts.reduce((sum, { counts }) => sum + amountOf(counts), 0);
}

function figure(amount: number, noun: string, plural = `${noun}s`): Summary["figures"][number] {
  return [amount === 1 ? noun : plural, amount.toLocaleString("en")];
}

function headlineOf(report: Report): string {
  const due = report.setup.filter(isDue).length;
  if (due === 0) return driftHeadline(report);
  const steps = `${count(due, "set-up step is", "set-up steps are")} due.`;
  return sumOver(report.hosts, driftOf) > 0 ? `${driftHeadline(report)} ${steps}` : steps;
}

function driftHeadline({ hosts, host }: Report): string {
  const drifts = hosts.map(({ counts }) => driftOf(counts)).filter((files) => files > 0);
  const [files] = drifts;
  const alone = hosts.length === 1;
  if (files === undefined) {
    return `No drift on ${alone ? host : `any of ${count(hosts.length, "host")}`}.`;
  }
  return alone
    ? `${count(files, "file has", "files have")} drifted on ${host}.`
    : `${drifts.length} of ${hosts.length} hosts ${drifts.length === 1 ? "has" : "have"} drifted.`;
}
