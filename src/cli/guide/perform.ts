import { ledgerProblem } from "../../ledger/errors.js";
import { problemOf } from "../../model/errors.js";
import { paint } from "../../views/colour.js";
import { Cancelled } from "../../views/prompts.js";
import { reporter } from "../../views/reporter.js";
import { terminal } from "../../views/terminal.js";
import { printable } from "../../views/words.js";
import { runCommand } from "../run.js";

/**
 * Runs a command and shows it first. The guide does nothing in any other way, so that all of it
 * can be learnt and scripted. A failure is reported, and the guide goes on.
 */
export async function perform(id: string, ...argv: string[]): Promise<number> {
  const words = argv.map((word) => word.replace(/(?!^~)[^\p{L}\p{N}_./+@:,=-]/gu, "\\$&"));
  terminal.print(`\n${paint("bold", printable(["$ dot", id, ...words].join(" ")))}`);
  try {
    return await runCommand(id, argv);
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    reporter.fail(ledgerProblem(error) ?? problemOf(error));
    return 2;
  }
}
