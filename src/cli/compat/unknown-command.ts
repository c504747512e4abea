import { DotError } from "../../model/errors.js";
import { suggest } from "../../model/suggest.js";
import type { ExitCode } from "../base-command.js";
import { loadOclifConfig, subcommands } from "../oclif-config.js";
import { runCommand } from "../run-command.js";
import { terminal } from "../terminal.js";
import { isForGraphviz, runGraphviz } from "./graphviz.js";
import { parseForeignCommand } from "./parse.js";

/** Shows the help of one of dot's commands; of all, for an empty name. */
export type ShowHelp = (name: string) => Promise<void>;

/** Handles a line that starts with no command of dot's: another tool's command, or a typo. */
export async function runUnknownCommand(
  argv: readonly string[],
  showHelp: ShowHelp,
): Promise<ExitCode> {
  const foreign = parseForeignCommand(argv);
  if (foreign) return (await import("./run.js")).runForeignCommand(foreign, argv, showHelp);

  // With these flags alone, shallow-backup shows its menu.
  if (argv.every((word) => /^--no-(?:splash|new-backup-path-prompt)$/.test(word))) {
    return terminal.isInteractive() ? runCommand("guide", []) : showHelp("").then(() => 0);
  }
  if (isForGraphviz(argv)) return runGraphviz(argv);

  const [word = ""] = argv;
  const names = [...subcommands(await loadOclifConfig(), []).keys()];
  const near = word.startsWith("-") ? undefined : suggest(word, names);
  const hint = near ? `did you mean \`dot ${near}\`?` : "`dot --help` lists the commands";
  throw new DotError("usage", `"${word}" is not a dot command`, hint);
}
