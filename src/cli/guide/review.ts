import type { Context } from "../../engine/context.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { Finding } from "../../model/finding.js";
import { describeFinding } from "../../views/detail.js";
import { patchText } from "../../views/patch.js";
import { suggestionsFor } from "../../views/suggestions.js";
import { compareFinding } from "../../workflows/diff/diff.js";
import { choose } from "../prompts.js";
import { terminal } from "../terminal.js";
import { runStep } from "./run-step.js";

const SKIP = "skip";
const STOP = "stop";

/** Walks through the drift: each file's diff, then the commands that `drift` names for it. */
export async function review(context: Context, drifted: readonly Finding[]): Promise<void> {
  for (const [index, { path }] of drifted.entries()) {
    // An earlier answer may have fixed this file too.
    const { findings } = await readStatus(context, { paths: [path], lenient: true });
    const finding = findings.find((each) => each.path === path);
    const suggestions = finding ? suggestionsFor(finding) : [];
    if (!finding || suggestions.length === 0) continue;

    const comparison = await compareFinding(context.ledger, finding).catch(() => undefined);
    const isTwoSided = finding.wanted.kind !== "absent" && finding.actual.kind !== "absent";
    if (comparison && isTwoSided) terminal.print(`\n${patchText(terminal.screen(), comparison)}`);
    const answer = await choose(
      `${index + 1} of ${drifted.length}. ${path} is ${finding.state}: ${describeFinding(finding)}`,
      [
        ...suggestions.map(([command, effect]) => ({
          value: command,
          label: capitalised(effect),
          hint: command,
        })),
        { value: SKIP, label: "Leave it" },
        { value: STOP, label: "Leave all the rest" },
      ],
    );
    if (answer === STOP) return;
    if (answer === SKIP) continue;
    const [, id = "", ...flags] = answer.split(" ").filter((word) => word !== "<file>");
    await runStep(id, ...flags, path);
  }
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
