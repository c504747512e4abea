import type { Finding } from "../../model/finding.js";
import type { State } from "../../model/state.js";
import { curesOf } from "../../views/detail.js";
import { Cancelled, choose } from "../../views/prompts.js";
import { terminal } from "../../views/terminal.js";
import { count } from "../../views/words.js";
import { discover } from "../../workflows/inspect/discover.js";
import type { Session } from "../../workflows/session/session.js";
import { survey } from "../../workflows/survey/survey.js";
import { perform } from "./perform.js";
import { review } from "./review.js";
import {
  firstSteps,
  installPackages,
  pickApps,
  type Step,
  sync,
  trackByName,
  trust,
} from "./setup.js";

const WELCOME = `dot keeps your dotfiles in a git repo, tells which side changed, and can undo all that it does.
Each step here shows its command. Ctrl-C is safe at any time.`;

/** What `apply` settles without touching anything that was done here. */
const INCOMING: readonly State[] = ["new", "outdated", "unlinked"];

/** Bare `dot` on a terminal: a menu of what is worth doing now, until the user leaves. */
export async function guide(open: () => Promise<Session>): Promise<void> {
  let shown: string | undefined;
  for (;;) {
    // The command of the last round may have made the ledger, or changed the profile.
    const session = await open();
    try {
      let steps: Step[];
      if (session.repos.length === 0) {
        if (shown === undefined) terminal.print(WELCOME);
        shown = "welcome";
        steps = await firstSteps(session);
      } else {
        const findings = await survey(session).then(
          (all) => all.findings,
          () => undefined,
        );
        const drifted = findings?.filter(({ state }) => state !== "ok");
        const summary = JSON.stringify(
          drifted?.map(({ path, state }) => [path, state]) ?? "unreadable",
        );
        if (summary !== shown || !drifted) await perform("drift");
        shown = summary;
        steps = drifted
          ? [...cureSteps(session, drifted), ...otherSteps(session)]
          : repairSteps(session);
      }
      const step = await choose(
        session.repos.length > 0 ? "What now?" : "How would you like to start?",
        [...steps, { label: "Quit", value: undefined }],
      );
      if (!step) return;
      await step();
    } catch (error) {
      if (error instanceof Cancelled) return;
      throw error;
    } finally {
      session.close();
    }
  }
}

function cureSteps(session: Session, drifted: readonly Finding[]): Step[] {
  const curable = drifted.filter((finding) => curesOf(finding).length > 0);
  const incoming = drifted.filter(({ state }) => INCOMING.includes(state));
  const steps: Step[] = [];
  if (incoming.length > 0) {
    steps.push({
      label: `Bring ${count(incoming.length, "file")} from the repo`,
      hint: "dot apply",
      value: () => perform("apply"),
    });
  }
  if (curable.length > 0) {
    steps.push({
      label: `Go through ${count(curable.length, "drifted file")}, with diffs`,
      value: () => review(session, curable),
    });
  }
  return steps;
}

function otherSteps(session: Session): Step[] {
  return [
    { label: "Sync with my other machines", hint: "dot sync", value: () => sync(session) },
    {
      label: "Track more programs",
      hint: "dot discover",
      value: async () => pickApps(await discover(session)),
    },
    { label: "Track a file or directory", hint: "dot track", value: trackByName },
    {
      label: "Save the lists of installed packages",
      hint: "dot packages save",
      value: () => perform("packages save"),
    },
    {
      label: "Install the packages that are missing here",
      hint: "dot packages install",
      value: () => installPackages(session),
    },
    ...session.repos
      .filter(({ trusted }) => !trusted)
      .map(({ name }) => ({
        label: `Trust the repo ${name}`,
        hint: "dot repo trust",
        value: () => trust(name),
      })),
    { label: "Undo the last change", hint: "dot undo", value: () => perform("undo") },
  ];
}

/** A manifest is broken, and `drift` has said where. */
function repairSteps({ repos }: Session): Step[] {
  return repos.map(({ name }) => ({
    label: `Edit the manifest of ${name}`,
    hint: "dot edit",
    value: () => perform("edit", "--repo", name),
  }));
}
