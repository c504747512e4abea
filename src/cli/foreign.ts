import commands from "dot:commands";
import { DotError } from "../model/errors.js";
import { suggest } from "../model/suggest.js";
import { understand } from "./words.js";

/** A command line that starts with no command of ours: another tool's, or a typing mistake. */
export async function runForeign(
  argv: readonly string[],
  dispatch: (argv: readonly string[]) => Promise<number>,
): Promise<number> {
  const sentence = understand(argv);
  if (sentence) return (await import("./words-run.js")).runSentence(sentence, argv);
  // With these alone shallow-backup shows its menu.
  if (argv.every((word) => /^--no-(?:splash|new-backup-path-prompt)$/.test(word)))
    return dispatch([]);
  if (isForGraphviz(argv)) {
    const exit = (await import("./graphviz.js")).handToGraphviz(argv);
    if (exit !== undefined) return exit;
    throw new DotError(
      "usage",
      "that is a call for Graphviz, and there is no other `dot` on PATH",
      "install Graphviz; `dot --help` shows what this dot does",
    );
  }
  const [word = ""] = argv;
  const near = word.startsWith("-")
    ? undefined
    : suggest(
        word,
        Object.keys(commands).filter((id) => !id.includes(" ")),
      );
  const hint = near ? `did you mean \`dot ${near}\`?` : "`dot --help` lists the commands";
  throw new DotError("usage", `"${word}" is not a dot command`, hint);
}

function isForGraphviz(argv: readonly string[]): boolean {
  return argv.join(" ") === "-V" || argv.some((word) => /^-[TK]/.test(word));
}
