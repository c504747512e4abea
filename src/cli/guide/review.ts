import type { Finding } from "../../model/finding.js";
import { curesOf, detailOf } from "../../views/detail.js";
import { patchText } from "../../views/patch.js";
import { choose } from "../../views/prompts.js";
import { terminal } from "../../views/terminal.js";
import { compareFinding } from "../../workflows/inspect/diff.js";
import type { Session } from "../../workflows/session/session.js";
import { survey } from "../../workflows/survey/survey.js";
import { perform } from "./perform.js";

const SKIP = "skip";
const STOP = "stop";

/** Walks through the drift: each file's diff, then the commands that `drift` names for it. */
export async function review(session: Session, drifted: readonly Finding[]): Promise<void> {
  for (const [index, { path }] of drifted.entries()) {
    // An earlier answer may have settled this one too.
    const { findings } = await survey(session, { paths: [path], lenient: true });
    const finding = findings.find((each) => each.path === path);
    const cures = finding ? curesOf(finding) : [];
    if (!finding || cures.length === 0) continue;

    const comparison = await compareFinding(session, finding).catch(() => undefined);
    const isTwoSided = finding.wanted.kind !== "absent" && finding.actual.kind !== "absent";
    if (comparison && isTwoSided) terminal.print(`\n${patchText(comparison)}`);
    const answer = await choose(
      `${index + 1} of ${drifted.length}. ${path} is ${finding.state}: ${detailOf(finding)}`,
      [
        ...cures.map(([command, effect]) => ({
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
    await perform(id, ...flags, path);
  }
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
