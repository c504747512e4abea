import type { Context } from "../engine/context.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Finding } from "../model/finding.js";
import { describeFinding } from "../views/detail.js";
import { patchText } from "../views/patch.js";
import type { ApplyQuestions, LocalEditChoice } from "../workflows/apply/apply.js";
import { openMergeTool } from "./editor.js";
import { type Choice, choose } from "./prompts.js";
import { terminal } from "./terminal.js";

type Answer = LocalEditChoice | "diff" | "skip all";

const CHOICES: readonly Choice<Answer>[] = [
  { value: "diff", label: "See the diff" },
  { value: "save", label: "Keep mine", hint: "dot save" },
  { value: "overwrite", label: "Take the repo's", hint: "dot apply --force" },
  { value: "merge", label: "Merge", hint: "dot merge" },
  { value: "skip", label: "Skip" },
  { value: "skip all", label: "Skip all the rest" },
];

export interface AskOptions {
  /** Set to false where a local edit can only be overwritten or skipped. */
  readonly offersSave?: boolean;
  readonly offersTrust?: boolean;
  /** A question that has a default is not asked. */
  readonly takesDefaults?: boolean;
}

/** The questions that `apply` asks on a terminal. */
export function askDuringApply(
  context: Context,
  { offersSave = true, offersTrust = true, takesDefaults = false }: AskOptions = {},
): ApplyQuestions {
  let skipsAll = false;
  return {
    async trust() {
      if (offersTrust) await (await import("./ask-trust.js")).offerTrust(context);
    },
    question: async (question, isSecret) =>
      (takesDefaults ? question.default : undefined) ??
      (await import("./ask-question.js")).askQuestion(question, isSecret),
    mergeTool: openMergeTool,
    async localEdit(finding) {
      const answer = skipsAll ? "skip" : await ask(context.ledger, finding, offersSave);
      skipsAll ||= answer === "skip all";
      return answer === "skip all" ? "skip" : answer;
    },
  };
}

async function ask(
  ledger: Ledger,
  finding: Finding,
  offersSave: boolean,
): Promise<Exclude<Answer, "diff">> {
  const { isMergeable } = await import("../workflows/merge/resolver.js");
  const { compareFinding } = await import("../workflows/diff/diff.js");
  const maySave = offersSave && finding.entry?.origin.type !== "download";
  const offered: Partial<Record<Answer, boolean>> = {
    save: maySave,
    merge: maySave && (isMergeable(finding) || finding.hostConflict !== undefined),
  };
  const choices = CHOICES.filter(({ value }) => offered[value] ?? true);
  for (;;) {
    const answer = await choose(`${finding.path}: ${describeFinding(finding)}`, choices);
    if (answer !== "diff") return answer;
    terminal.print(patchText(terminal.screen(), await compareFinding(ledger, finding)));
  }
}
