import type { AskHunk, HunkAnswer, HunkQuestion } from "../engine/hunk-chooser.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { isTerminal, readLine, writeTo } from "../system/stdio.js";
import { hunksText, patchText } from "../views/patch.js";
import { terminal } from "./terminal.js";

/** The keys of `git add -p`. */
const KEYS: readonly (readonly [key: string, answer: HunkAnswer, help: string])[] = [
  ["y", "yes", "take this hunk"],
  ["n", "no", "leave this hunk"],
  ["q", "quit", "leave this hunk and all the rest; what you took is kept"],
  ["a", "all", "take this hunk and the rest of the file"],
  ["d", "none", "leave this hunk and the rest of the file"],
  ["s", "split", "split this hunk into paragraphs, or into lines"],
];

/** Asks as `git add -p` does, a line for each answer. All goes to stderr, so stdout holds only the result. */
export function askAboutHunks(verb: "Save" | "Apply"): AskHunk {
  let lastPath: Path | undefined;
  let hasAnswered = false;
  return (question) => {
    const { comparison } = question;
    const show = comparison.path === lastPath ? hunksText : patchText;
    lastPath = comparison.path;
    terminal.printAside(show(terminal.screen(), comparison));
    const answer = readAnswer(verb, question);
    if (answer === undefined && !hasAnswered && !isTerminal("stdin")) {
      const hint = "run it on a terminal, or give it one answer a line on standard input";
      throw new DotError(
        "usage",
        "--patch asks about each hunk, and there is nobody to answer",
        hint,
      );
    }
    hasAnswered = true;
    return answer ?? "quit";
  };
}

/** Undefined at the end of the input. */
function readAnswer(
  verb: string,
  { isWhole, position, count, canSplit }: HunkQuestion,
): HunkAnswer | undefined {
  const keys = KEYS.filter(([, answer]) => answer !== "split" || canSplit);
  const subject = isWhole ? `${verb} this file` : `(${position}/${count}) ${verb} this hunk`;
  for (;;) {
    writeTo("stderr", `${subject} [${keys.map(([key]) => key).join(",")},?]? `);
    const line = readLine();
    if (line === undefined || !isTerminal("stdin")) writeTo("stderr", "\n");
    if (line === undefined) return undefined;
    const typed = line.trim().charAt(0).toLowerCase();
    const [, answer] = keys.find(([key]) => key === typed) ?? [];
    if (answer) return answer;
    terminal.printAside(keys.map(([key, , help]) => `${key} - ${help}`).join("\n"));
  }
}
