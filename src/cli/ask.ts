import type { Finding } from "../model/finding.js";
import { detailOf } from "../views/detail.js";
import { patchText } from "../views/patch.js";
import { type Choice, choose } from "../views/prompts.js";
import { terminal } from "../views/terminal.js";
import type { ApplyOptions } from "../workflows/apply/apply.js";
import type { Session } from "../workflows/session/session.js";

type Ask = NonNullable<ApplyOptions["ask"]>;
type Answer = "diff" | "mine" | "theirs" | "merge" | "skip" | "skip all";

const CHOICES: readonly Choice<Answer>[] = [
  { value: "diff", label: "See the diff" },
  { value: "mine", label: "Keep mine", hint: "dot save" },
  { value: "theirs", label: "Take the repo's", hint: "dot apply --force" },
  { value: "merge", label: "Merge", hint: "dot merge" },
  { value: "skip", label: "Skip" },
  { value: "skip all", label: "Skip all the rest" },
];

/** How an apply asks about each local edit; undefined where there is nobody to ask. */
export function askAboutEdits(
  session: Session,
  flags: { readonly json?: boolean; readonly profile?: string | undefined },
): Ask | undefined {
  if (flags.json || session.dryRun || !terminal.isInteractive()) return undefined;
  let isOver = false;
  return async (finding) => {
    // A profile that is being chosen is not stored yet, so an edit would be saved to the old one.
    const answer = isOver ? "skip" : await question(session, finding, flags.profile === undefined);
    const paths = [finding.path];
    switch (answer) {
      case "mine":
        return (await import("../workflows/track/save.js")).save(session, {
          paths,
          force: true,
          only: ({ path }) => path === finding.path,
        });
      case "merge": {
        const { openMergeTool } = await import("./editor.js");
        return (await import("../workflows/edit/merge.js")).merge(session, {
          paths,
          tool: openMergeTool,
        });
      }
      case "theirs":
        return "overwrite";
      case "skip all":
        isOver = true;
        return "skip";
      case "skip":
        return "skip";
    }
  };
}

async function question(
  session: Session,
  finding: Finding,
  maySave: boolean,
): Promise<Exclude<Answer, "diff">> {
  const { isMergeable } = await import("../workflows/edit/resolve.js");
  const { compareFinding } = await import("../workflows/inspect/diff.js");
  const offered: Partial<Record<Answer, boolean>> = {
    mine: maySave,
    merge: maySave && (isMergeable(finding) || finding.hostConflict !== undefined),
  };
  const choices = CHOICES.filter(({ value }) => offered[value] ?? true);
  for (;;) {
    const answer = await choose(`${finding.path}: ${detailOf(finding)}`, choices);
    if (answer !== "diff") return answer;
    terminal.print(patchText(await compareFinding(session, finding)));
  }
}
