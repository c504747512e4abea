import { knownRepos, noteRepos } from "../../git/known-repos.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { toProblem } from "../../model/errors.js";
import { paint } from "../../views/colour.js";
import { printable } from "../../views/format.js";
import { Cancelled } from "../prompts.js";
import { reporter } from "../reporter.js";
import { runCommand } from "../run-command.js";
import { terminal } from "../terminal.js";

/**
 * Prints a command and runs it. The guide acts only through commands, so the user can learn and
 * script all that it does. A failure is reported, and the guide goes on.
 */
export async function runStep(id: string, ...argv: string[]): Promise<number> {
  const words = argv.map((word) => word.replace(/(?!^~)[^\p{L}\p{N}_./+@:,=-]/gu, "\\$&"));
  terminal.print(`\n${paint("bold", printable(["$ dot", id, ...words].join(" ")))}`);
  const repos = knownRepos();
  try {
    return await runCommand(id, argv);
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    reporter.fail(ledgerProblem(error) ?? toProblem(error));
    return 2;
  } finally {
    // The command has told `git/` to read the repos from its own ledger, which is closed now.
    noteRepos(() => repos);
  }
}
