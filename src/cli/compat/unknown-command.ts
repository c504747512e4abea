import type { Config } from "@oclif/core";
import { DotError } from "../../model/errors.js";
import { suggest } from "../../model/suggest.js";
import type { ExitCode } from "../base-command.js";
import { parseChezmoiLine } from "../chezmoi/words.js";
import { findCommand, loadOclifConfig, subcommands, typedName } from "../oclif-config.js";
import { asksForHelp } from "../parse-arguments.js";
import { runCommand } from "../run-command.js";
import { terminal } from "../terminal.js";
import { isForGraphviz, runGraphviz } from "./graphviz.js";
import { adviceFor, withAliasResolved } from "./habits.js";
import { parseForeignCommand } from "./parse.js";

/** Shows the help of one of dot's commands; of all, for an empty name. */
export type ShowHelp = (name: string) => Promise<void>;

/** Handles a line that starts with no command of dot's: another tool's command, or a typo. */
export async function runUnknownCommand(
  argv: readonly string[],
  showHelp: ShowHelp,
): Promise<ExitCode> {
  const line = parseChezmoiLine(argv);
  const ran = line && (await (await import("../chezmoi/route.js")).runChezmoiLine(line, showHelp));
  if (ran !== undefined) return ran;

  const foreign = parseForeignCommand(argv);
  if (foreign) return (await import("./run.js")).runForeignCommand(foreign, argv, showHelp);

  // With these flags alone, shallow-backup shows its menu.
  if (argv.every((word) => /^--no-(?:splash|new-backup-path-prompt)$/.test(word))) {
    return terminal.isInteractive() ? runCommand("guide", []) : showHelp("").then(() => 0);
  }
  if (isForGraphviz(argv)) return runGraphviz(argv);

  const config = await loadOclifConfig();
  const [word = ""] = argv;
  if (word === "version") {
    terminal.print(`${config.name} ${config.version}`);
    return 0;
  }
  const exit = await runHabit(config, argv, showHelp);
  if (exit !== undefined) return exit;
  throw new DotError(
    "usage",
    `"${word}" is not a dot command`,
    adviceFor(word) ?? hintForTypo(config, word),
  );
}

/** Runs a line that starts with an alias, or with `-n` before its command. Undefined for any other line. */
async function runHabit(
  config: Config,
  argv: readonly string[],
  showHelp: ShowHelp,
): Promise<ExitCode | undefined> {
  const isDryRun = argv[0] === "-n" || argv[0] === "--dry-run";
  const line = argv.slice(Number(isDryRun));
  if (isDryRun && parseForeignCommand(line)) {
    return runUnknownCommand(line.toSpliced(1, 0, "--dry-run"), showHelp);
  }
  const words = withAliasResolved(line) ?? line;
  const command = findCommand(config, words);
  if (!command) return undefined;
  const name = typedName(command.id);
  const rest = words.slice(name.split(" ").length);
  if (asksForHelp(rest)) return showHelp(name).then(() => 0);
  if (isDryRun && !command.flags["dry-run"]) {
    throw new DotError("usage", `\`dot ${name}\` has no dry run`, `leave out ${argv[0]}`);
  }
  return runCommand(name, isDryRun ? ["--dry-run", ...rest] : rest);
}

function hintForTypo(config: Config, word: string): string {
  // `gc` deletes history for good, so nobody should come to it by a slip.
  const names = [...subcommands(config, []).keys()]
    .filter((name) => name !== "gc")
    .concat("status", "add");
  const near = word.startsWith("-") ? undefined : suggest(word, names);
  // Any two letters are within two edits of `cd` and `mv`.
  const isNear =
    near && [...near].filter((letter) => word.includes(letter)).length * 2 > near.length;
  return isNear ? `did you mean \`dot ${near}\`?` : "`dot --help` lists the commands";
}
