import { asTyped } from "../packages/programs.js";
import type { InstallOutcome, InstallPlan, InstallStep } from "../workflows/packages/install.js";
import { paint } from "./colour.js";
import { count, printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { absentLine, NOTHING_SAVED } from "./package-drift.js";
import { failureLines, paragraphs } from "./packages.js";
import { table } from "./table.js";

/** For a plan that was not carried out: a dry run, one with no steps, or one not agreed to. */
export function plannedOutput(plan: InstallPlan, dryRun: boolean): Output {
  const { steps, attended, reference, failed, byHand, absent } = plan;
  const failure = dryRun ? undefined : "not confirmed; --yes installs without asking";
  const isComplete = failed.length + byHand.length + absent.length === 0;
  const idle = isComplete ? "Nothing is missing." : "There is nothing that dot can install.";
  const outcomes = steps.map((step) => ({ ...step, failure }));
  return installOutput(plan, outcomes, async (screen) => {
    if (steps.length === 0) return [reference ? idle : NOTHING_SAVED];
    if (dryRun) return [await planTable(screen, plan), "Dry run: nothing was installed."];
    if (attended) return ["Nothing was installed."];
    return [
      await planTable(screen, plan),
      "Nothing was installed: there is no terminal to ask on. Add --yes.",
    ];
  });
}

export function installedOutput(plan: InstallPlan, outcomes: readonly InstallOutcome[]): Output {
  const lines = outcomes.map(({ manager, name, failure }) =>
    failure
      ? `${paint("red", "failed   ")}  ${manager} ${name}: ${failure}`
      : `${paint("green", "installed")}  ${manager} ${name}`,
  );
  const done = outcomes.filter(({ failure }) => !failure).length;
  const rest =
    done < outcomes.length ? " The managers' messages are above; a rerun tries only the rest." : "";
  return installOutput(plan, outcomes, async () => [
    lines.join("\n"),
    `Installed ${done} of ${count(outcomes.length, "package")}.${rest}`,
  ]);
}

function installOutput(
  { failed, byHand, absent }: InstallPlan,
  outcomes: readonly InstallOutcome[],
  body: (screen: Screen) => Promise<string[]>,
): Output {
  const undone = outcomes.filter(({ failure }) => failure);
  return {
    json: () => ({
      operation: null,
      changes: outcomes
        .filter(({ failure }) => !failure)
        .map(({ failure, ...step }) => ({ ...subject(step), action: "install", ...step })),
      skipped: [
        ...undone.map((step) => ({ ...subject(step), reason: step.failure })),
        ...byHand.map((each) => ({ ...subject(each), reason: "it has to be installed by hand" })),
        ...failed.map(({ manager, message, hint }) => ({
          path: manager,
          manager,
          reason: message,
          hint,
        })),
        ...absent.map((each) => ({
          path: each.manager,
          manager: each.manager,
          reason: absentLine(each),
        })),
      ],
    }),
    text: async (screen) =>
      paragraphs(...(await body(screen)), failed.flatMap(failureLines), [
        ...absent.map(absentLine),
        ...(byHand.length > 0
          ? [`Install by hand: ${printable(byHand.map(({ name }) => name).join(", "))}.`]
          : []),
      ]),
    exit: undone.length + failed.length > 0 ? 1 : 0,
  };
}

/** Every changing command's JSON names a `path`. */
function subject({ manager, name }: Pick<InstallStep, "manager" | "name">): object {
  return { path: `${manager}:${name}`, manager, name };
}

export function planTable(screen: Screen, { steps }: InstallPlan): Promise<string> {
  const rows = steps.map(({ manager, name, command }) => [manager, name, asTyped(command)]);
  return table(screen, ["MANAGER", "NAME", "COMMAND"], rows);
}
