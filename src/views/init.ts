import { shellWord } from "../model/shell-word.js";
import type { Initialised } from "../workflows/init.js";
import { appliedOutput } from "./apply.js";
import { printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { resultOutput, resultText } from "./result.js";

export function initOutput(
  { made, renewed, applied, host, repo }: Initialised,
  dryRun: boolean,
): Output {
  const whole = {
    operation: applied?.operation ?? made.operation,
    changes: [...made.changes, ...(applied?.changes ?? [])],
    skipped: [...made.skipped, ...(applied?.skipped ?? [])],
  };
  if (dryRun) return resultOutput(whole, true, "This machine is set up already.");
  const { name, profile } = host;
  const rest = applied
    ? appliedOutput({ ...applied, skipped: whole.skipped }, false)
    : resultOutput({ operation: null, changes: [], skipped: made.skipped }, false, "");
  const text = async (screen: Screen): Promise<string> =>
    [
      printable(
        `This is the host ${name}, with the profile ${profile}${repo ? ` and the repo ${repo.name} at ${repo.path}` : ""}.`,
      ),
      resultText({ ...renewed, skipped: [] }, false, ""),
      await rest.text(screen),
      repo?.trusted === false &&
        `Until \`dot repo trust ${shellWord(repo.name)}\`, none of its commands run and \`dot sync\` deploys nothing of it.`,
      nextStep(repo !== undefined || renewed.changes.length > 0, applied !== undefined),
    ]
      .filter(Boolean)
      .join("\n");
  return { ...resultOutput(whole, false), text };
}

function nextStep(isCloned: boolean, isApplied: boolean): string {
  if (!isCloned)
    return "Next: `dot track ~/.vimrc`, or `dot discover` to find what is worth tracking.";
  return isApplied
    ? "Next: `dot sync` joins this host to the others."
    : "Next: `dot drift` shows how this machine stands, and `dot apply` brings the files.";
}
