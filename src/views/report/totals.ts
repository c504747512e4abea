import type { Counts } from "../../workflows/hosts.js";
import type { Report } from "../../workflows/report.js";
import { count } from "../words.js";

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

export function summarise(report: Report): Summary {
  const { entries, hosts, repos, packages } = report;
  const total = hosts.reduce((sum, { counts }) => sum + totalOf(counts), 0);
  const drift = hosts.reduce((sum, { counts }) => sum + driftOf(counts), 0);
  const files = new Set(entries.map(({ path }) => path)).size;
  // Rounded down, so that 100% means no drift at all.
  const share = total === 0 ? "–" : `${Math.floor((1000 * (total - drift)) / total) / 10}%`;
  const figure = (noun: string, amount: number) =>
    [amount === 1 ? noun : `${noun}s`, amount.toLocaleString("en")] as const;
  return {
    headline: total === 0 ? "Nothing is tracked yet." : headlineOf(report),
    clean: drift === 0,
    figures: [
      figure("file", files),
      ["without drift", share],
      figure("host", hosts.length),
      figure("repo", repos.length),
      ...(packages.length > 0 ? [figure("package", packages.length)] : []),
    ],
  };
}

function headlineOf({ hosts, host }: Report): string {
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
