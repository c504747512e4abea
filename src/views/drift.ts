import { changedKeys, type Finding } from "../model/finding.js";
import { groupBy } from "../model/group-by.js";
import { comparePaths } from "../model/paths.js";
import { STATES } from "../model/state.js";
import type { Drift, Edit } from "../workflows/drift/drift.js";
import { paint, STATE_COLOURS } from "./colour.js";
import { describeFinding, type Suggestion, suggestionsFor } from "./detail.js";
import { count, printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { type Cell, table } from "./table.js";

export function driftOutput(
  drift: Drift,
  { all, quiet }: { readonly all: boolean; readonly quiet: boolean },
): Output {
  const { host, findings, repos } = drift;
  const drifted = findings.filter(({ state }) => state !== "ok");
  return {
    json: () => ({
      clean: drifted.length === 0,
      entries: (all ? findings : drifted).map((finding) => {
        const { path, state, repo, problem, partial } = finding;
        return { host, path, state, repo, keys: partial && changedKeys(finding), error: problem };
      }),
      repos,
    }),
    text: (screen) => (quiet ? "" : driftText(screen, drift, all)),
    exit: drifted.length > 0 ? 1 : 0,
  };
}

export async function driftText(
  screen: Screen,
  { findings, total, repos, pendingActions, edits }: Drift,
  all: boolean,
): Promise<string> {
  const drifted = findings.filter(({ state }) => state !== "ok");
  const shown = (all ? [...findings] : drifted).sort(
    (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || comparePaths(a.path, b.path),
  );
  const body =
    shown.length > 0
      ? [await table(screen, ["STATE", "PATH", "DETAIL"], toRows(shown, edits)), ""]
      : [];
  return [
    ...body,
    summary(total, drifted.length, repos.length),
    ...nextSteps(shown),
    ...pendingActions.map(
      (name) => `The action ${printable(name)} has yet to succeed: run \`dot apply\`.`,
    ),
    ...repos.flatMap(footer),
  ].join("\n");
}

/** Files that fail for one and the same reason, such as a missing repo, share a row. */
function toRows(findings: readonly Finding[], edits: ReadonlyMap<Finding, Edit>): Cell[][] {
  const alike = groupBy(findings, (finding) => finding.problem?.message ?? finding);
  return [...alike.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const path = rest.length > 0 ? `${first.path} and ${rest.length} more` : first.path;
    return [
      [
        { text: first.state, colour: STATE_COLOURS[first.state] },
        path,
        describeFinding(first, edits.get(first)),
      ],
    ];
  });
}

function summary(total: number, drifted: number, repos: number): string {
  if (drifted > 0) return `${drifted} of ${count(total, "file")} drifted.`;
  if (total > 0 || repos > 0) return `No drift in ${count(total, "file")}.`;
  return "Nothing is tracked yet. Start with `dot track ~/.vimrc`, or `dot repo add <path>`.";
}

export function suggestionLines(suggestions: readonly Suggestion[]): string[] {
  const commands = new Map(suggestions);
  const width = Math.max(...[...commands.keys()].map((command) => command.length));
  return [...commands].map(
    ([command, effect]) => `  ${paint("bold", command.padEnd(width))}  ${effect}`,
  );
}

function nextSteps(findings: readonly Finding[]): string[] {
  const hints = new Set(findings.flatMap(({ problem }) => problem?.hint ?? []));
  return [
    ...suggestionLines(findings.flatMap(suggestionsFor)),
    ...[...hints].slice(0, 10).map((hint) => `  hint: ${printable(hint)}`),
  ];
}

export function footer({ name, uncommitted, unpushed }: Drift["repos"][number]): string[] {
  const work = [
    ...(uncommitted > 0 ? [count(uncommitted, "uncommitted change")] : []),
    ...(unpushed > 0 ? [count(unpushed, "unpushed commit")] : []),
  ];
  return work.length > 0 ? [`The repo ${name} has ${work.join(" and ")}: run \`dot sync\`.`] : [];
}
