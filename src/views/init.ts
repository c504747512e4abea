import { shellWord } from "../model/shell-word.js";
import type { Applied } from "../workflows/apply/apply.js";
import type { Cloned } from "../workflows/repo/clone.js";
import type { Session } from "../workflows/session/session.js";
import { appliedOutput } from "./applied.js";
import type { Output } from "./output.js";
import { resultOutput } from "./result.js";
import { printable } from "./words.js";

export function initOutput(session: Session, made: Cloned, applied?: Applied): Output {
  const whole = {
    operation: applied?.operation ?? made.operation,
    changes: [...made.changes, ...(applied?.changes ?? [])],
    skipped: [...made.skipped, ...(applied?.skipped ?? [])],
  };
  if (session.dryRun) return resultOutput(whole, true, "This machine is set up already.");
  const { name, profile } = session.host;
  const repo = session.repos.find((each) => each.name === made.repo?.name);
  const rest = applied
    ? appliedOutput(session, { ...applied, skipped: whole.skipped })
    : resultOutput({ operation: null, changes: [], skipped: made.skipped }, false, "");
  const text = async (): Promise<string> =>
    [
      printable(
        `This is the host ${name}, with the profile ${profile}${repo ? ` and the repo ${repo.name} at ${repo.path}` : ""}.`,
      ),
      await rest.text(),
      repo?.trusted === false &&
        `Until \`dot repo trust ${shellWord(repo.name)}\`, none of its commands run and \`dot sync\` deploys nothing of it.`,
      nextStep(repo !== undefined, applied !== undefined),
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
