import type { Context } from "../../engine/context.js";
import { addRepo } from "../../workflows/repo/add.js";
import type { ExitCode } from "../base-command.js";
import { beforeSeparator } from "../parse-arguments.js";
import { reporter } from "../reporter.js";
import { runCommand } from "../run-command.js";
import { terminal } from "../terminal.js";
import { openForTranslating } from "./open-context.js";
import type { ForeignCommand } from "./parse.js";
import { type ResolvedRepo, resolveRepo } from "./resolve-repo.js";
import { type Call, callsFor, commandId } from "./translate.js";
import type { ShowHelp } from "./unknown-command.js";

/** Runs dot's commands for another tool's line, and returns the highest of their exit codes. */
export async function runForeignCommand(
  foreign: ForeignCommand,
  typed: readonly string[],
  showHelp: ShowHelp,
): Promise<ExitCode> {
  const { dialect, verb, words } = foreign;
  if (words.some(({ text, isFlag }) => isFlag && (text === "--help" || text === "-h"))) {
    const ids = [...new Set(foreign.commands.map(commandId))];
    terminal.print(`${dialect.tool}'s \`${verb}\` is \`dot ${ids.join("`, then `dot ")}\`.\n`);
    await showHelp(ids[0] ?? "");
    return 0;
  }
  const { resolved, calls } = await plan(foreign, typed);
  if (calls.length === 0) reporter.note(`there is nothing for ${verb} to do`);
  let exit = 0;
  for (const { id, argv, changes } of calls) {
    const prepare = (context: Context): Promise<void> => ensureRepo(context, resolved, changes);
    exit = Math.max(exit, await runCommand(id, argv, prepare));
  }
  const reminder = dialect.reminders?.[verb];
  if (reminder && exit === 0 && !foreign.flags.includes("--dry-run")) reporter.note(reminder);
  return exit;
}

async function plan(
  foreign: ForeignCommand,
  typed: readonly string[],
): Promise<{ resolved: ResolvedRepo | undefined; calls: Call[] }> {
  const context = await openForTranslating(foreign.verb, typed.join(" "));
  try {
    const resolved = resolveRepo(foreign, context.repos);
    const repo =
      resolved &&
      (resolved.type === "known"
        ? resolved.repo
        : (await addRepo(context, resolved.path, resolved.options)).repo);
    const isElsewhere = (repo ? [repo] : context.repos).every(
      (it) => it.layout !== foreign.dialect.layout,
    );
    if (isElsewhere) allowForOtherHabits(foreign, typed);
    const calls: Call[] = [];
    for (const template of foreign.commands) {
      calls.push(...(await callsFor(template, { foreign, context, repo })));
    }
    return { resolved, calls };
  } finally {
    context.close();
  }
}

/** A user who has no repo of the tool may have the verb from another, such as chezmoi. */
function allowForOtherHabits(
  { dialect, verb, flags }: ForeignCommand,
  typed: readonly string[],
): void {
  const caution = dialect.elsewhere?.[verb];
  if (caution) reporter.note(caution);
  if (dialect.dryRunElsewhere?.includes(verb) && beforeSeparator(typed).includes("-n"))
    flags.push("--dry-run");
}

/**
 * Adds the repo if dot does not know it: permanently for a command that changes files, so that
 * `undo` works, and otherwise only for this run.
 */
async function ensureRepo(
  context: Context,
  resolved: ResolvedRepo | undefined,
  changes: boolean,
): Promise<void> {
  if (resolved?.type !== "new") return;
  context.dryRun ||= !changes;
  const added = await addRepo(context, resolved.path, resolved.options);
  if (!context.dryRun && added.changes.length > 0) {
    reporter.note(`added ${added.repo.path} as the repo ${added.repo.name}`);
  }
}
