import commands from "dot:commands";
import { version } from "../../package.json";
import { ledgerProblem } from "../ledger/errors.js";
import { problemOf } from "../model/errors.js";
import { reporter } from "../views/reporter.js";
import { terminal } from "../views/terminal.js";

export async function describeCommands(): Promise<unknown> {
  return (await import("./manifest.js")).describeCommands();
}

/** Runs one command line, and returns the exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  try {
    return await dispatch(argv);
  } catch (error) {
    if (process.env.DOT_DEBUG) console.error(error);
    const problem = ledgerProblem(error) ?? problemOf(error);
    if (flagsOf(argv).includes("--json"))
      terminal.print(JSON.stringify({ error: problem }, null, 2));
    else reporter.fail(problem);
    return 2;
  }
}

async function dispatch(argv: readonly string[]): Promise<number> {
  const [first] = argv;
  if (first === undefined) {
    const isGuided = terminal.isInteractive() && Object.hasOwn(commands, "guide");
    return isGuided ? runCommand("guide", []) : help();
  }
  if (first === "help" || first === "--help" || first === "-h")
    return help(commandIn(argv.slice(1)));
  if (first === "--version") {
    terminal.print(`dotledger ${version}`);
    return 0;
  }
  const id = commandIn(argv);
  if (id === undefined) return (await import("./foreign.js")).runForeign(argv, dispatch);
  const rest = argv.slice(id.split(" ").length);
  const wantsHelp = flagsOf(rest).some((word) => word === "--help" || word === "-h");
  return wantsHelp ? help(id) : runCommand(id, rest);
}

async function runCommand(id: string, argv: readonly string[]): Promise<number> {
  return (await import("./run.js")).runCommand(id, argv);
}

function commandIn(argv: readonly string[]): string | undefined {
  return [argv.slice(0, 2).join(" "), argv[0] ?? ""].find((id) => Object.hasOwn(commands, id));
}

/** What follows `--` is never a flag. */
function flagsOf(argv: readonly string[]): readonly string[] {
  return argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
}

async function help(id?: string): Promise<number> {
  const { commandHelp, overview } = await import("./help.js");
  terminal.print(id === undefined ? overview() : commandHelp(id));
  return 0;
}
