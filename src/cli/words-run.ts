import { reporter } from "../views/reporter.js";
import { terminal } from "../views/terminal.js";
import { addRepo } from "../workflows/repo/add.js";
import { Session } from "../workflows/session/session.js";
import { runCommand } from "./run.js";
import type { Sentence } from "./words.js";
import { type Call, callsFor, idOf } from "./words-call.js";
import { type Meant, repoMeant } from "./words-repo.js";

/** Runs our commands for another tool's line, and returns the highest of their exit codes. */
export async function runSentence(sentence: Sentence, typed: readonly string[]): Promise<number> {
  const { dialect, verb, words } = sentence;
  if (words.some(({ text, isFlag }) => isFlag && (text === "--help" || text === "-h"))) {
    const ids = [...new Set(sentence.commands.map(idOf))];
    const { commandHelp } = await import("./help.js");
    terminal.print(`${dialect.tool}'s \`${verb}\` is \`dot ${ids.join("`, then `dot ")}\`.\n`);
    terminal.print(await commandHelp(ids[0] ?? ""));
    return 0;
  }
  const { meant, calls } = await plan(sentence, typed);
  if (calls.length === 0) reporter.note(`there is nothing for ${verb} to do`);
  let exit = 0;
  for (const { id, argv, changes } of calls) {
    const prepare = (session: Session): Promise<void> => introduce(session, meant, changes);
    exit = Math.max(exit, await runCommand(id, argv, prepare));
  }
  const reminder = dialect.reminders?.[verb];
  if (reminder && exit === 0 && !sentence.flags.includes("--dry-run")) reporter.note(reminder);
  return exit;
}

async function plan(
  sentence: Sentence,
  typed: readonly string[],
): Promise<{ meant: Meant | undefined; calls: Call[] }> {
  const quiet = { ...reporter, warn: () => {} };
  const options = { command: sentence.verb, typed: typed.join(" "), dryRun: true, reporter: quiet };
  const session = await Session.open(options);
  try {
    const meant = repoMeant(sentence, session.repos);
    const repo =
      meant &&
      ("known" in meant ? meant.known : (await addRepo(session, meant.path, meant.options)).repo);
    const calls: Call[] = [];
    for (const template of sentence.commands) {
      calls.push(...(await callsFor(template, { sentence, session, repo })));
    }
    return { meant, calls };
  } finally {
    session.close();
  }
}

/** A look at a repo that was never added records nothing. A change adds it, for `undo` to work. */
async function introduce(
  session: Session,
  meant: Meant | undefined,
  changes: boolean,
): Promise<void> {
  if (meant === undefined || "known" in meant) return;
  session.dryRun ||= !changes;
  const added = await addRepo(session, meant.path, meant.options);
  if (!session.dryRun && added.changes.length > 0) {
    reporter.note(`added ${added.repo.path} as the repo ${added.repo.name}`);
  }
}
