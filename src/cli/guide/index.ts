import type { Context } from "../../engine/context.js";
import { readSteps } from "../../engine/setup/read-steps.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { Finding } from "../../model/finding.js";
import type { Repo } from "../../model/repo.js";
import { isDue } from "../../model/setup.js";
import type { State } from "../../model/state.js";
import { count } from "../../views/format.js";
import { suggestionsFor } from "../../views/suggestions.js";
import { discover } from "../../workflows/discover/discover.js";
import { Cancelled, choose } from "../prompts.js";
import { terminal } from "../terminal.js";
import { review } from "./review.js";
import { runStep } from "./run-step.js";
import {
  firstSteps,
  installPackages,
  type MenuItem,
  pickApps,
  sync,
  trackByName,
  trust,
} from "./setup.js";

const WELCOME = `dot keeps your dotfiles in a git repo, tells which side changed, and can undo all that it does.
Each step here shows its command. Ctrl-C is safe at any time.`;

/** The states that `apply` fixes without overwriting a local edit. */
const INCOMING: readonly State[] = ["new", "outdated", "unlinked"];

/** Bare `dot` on a terminal: a menu of what is worth doing now, until the user leaves. */
export async function guide(open: () => Promise<Context>): Promise<void> {
  let shown: string | undefined;
  for (;;) {
    // The command of the last round may have made the ledger, or changed the profile.
    const context = await open();
    try {
      let steps: MenuItem[];
      if (context.repos.length === 0) {
        if (shown === undefined) terminal.print(WELCOME);
        shown = "welcome";
        steps = await firstSteps(context);
      } else {
        const status = await readStatus(context).catch(() => undefined);
        const due = status ? (await readSteps(context, status.wanted)).filter(isDue).length : 0;
        const drifted = status?.findings.filter(({ state }) => state !== "ok");
        const summary = JSON.stringify(
          drifted?.map(({ path, state }) => [path, state]) ?? "unreadable",
        );
        if (summary !== shown || !drifted) await runStep("drift");
        shown = summary;
        steps = drifted
          ? [...driftSteps(context, drifted, due), ...otherSteps(context)]
          : repairSteps(context.repos);
      }
      const step = await choose(
        context.repos.length > 0 ? "What now?" : "How would you like to start?",
        [...steps, { label: "Quit", value: undefined }],
      );
      if (!step) return;
      await step();
    } catch (error) {
      if (error instanceof Cancelled) return;
      throw error;
    } finally {
      context.close();
    }
  }
}

function driftSteps(context: Context, drifted: readonly Finding[], due: number): MenuItem[] {
  const fixable = drifted.filter((it) => !it.problem && suggestionsFor(it).length > 0);
  const incoming = drifted.filter(({ state }) => INCOMING.includes(state));
  const steps: MenuItem[] = [];
  if (drifted.some(({ problem }) => problem?.code === "unanswered")) {
    const value = (): Promise<number> => runStep("apply");
    steps.push({ label: "Answer the repo's questions, and apply", hint: "dot apply", value });
  }
  if (incoming.length + due > 0) {
    steps.push({
      label:
        incoming.length > 0
          ? `Bring ${count(incoming.length, "file")} from the repo`
          : `Run ${count(due, "set-up step")}`,
      hint: "dot apply",
      value: () => runStep("apply"),
    });
  }
  if (fixable.length > 0) {
    steps.push({
      label: `Go through ${count(fixable.length, "drifted file")}, with diffs`,
      value: () => review(context, fixable),
    });
  }
  return steps;
}

function otherSteps(context: Context): MenuItem[] {
  return [
    { label: "Sync with my other machines", hint: "dot sync", value: () => sync(context.repos) },
    {
      label: "Track more programs",
      hint: "dot discover",
      value: async () => pickApps(await discover(context)),
    },
    { label: "Track a file or directory", hint: "dot track", value: trackByName },
    {
      label: "Save the lists of installed packages",
      hint: "dot packages save",
      value: () => runStep("packages save"),
    },
    {
      label: "Install the packages that are missing here",
      hint: "dot packages install",
      value: () => installPackages(context.repos),
    },
    ...context.repos
      .filter(({ trusted }) => !trusted)
      .map(({ name }) => ({
        label: `Trust the repo ${name}`,
        hint: "dot repo trust",
        value: () => trust(name),
      })),
    { label: "Undo the last change", hint: "dot undo", value: () => runStep("undo") },
  ];
}

/** The menu for a broken manifest. `drift` has already printed the error. */
function repairSteps(repos: readonly Repo[]): MenuItem[] {
  return repos.map(({ name }) => ({
    label: `Edit the manifest of ${name}`,
    hint: "dot edit",
    value: () => runStep("edit", "--repo", name),
  }));
}
