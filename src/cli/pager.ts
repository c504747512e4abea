import { usersPager } from "../git/pager.js";
import { childEnvironment } from "../system/environment.js";
import { env } from "../system/process-context.js";
import { runAttached } from "../system/processes.js";
import { ignoringInterrupt } from "../system/signals.js";
import { terminalHeight } from "../system/stdio.js";
import type { Output } from "../views/output.js";
import { reporter } from "./reporter.js";
import { terminal } from "./terminal.js";

const DEFAULT_PAGER = "less";
/** The exit codes with which a shell says that it could not run a command. */
const NOT_RUN = [126, 127];

/** Shows an output on the terminal: through the pager if it is long, or if git's pager formats its diffs. */
export async function page({ text, hasDiffs }: Output): Promise<void> {
  const screen = terminal.screen();
  const formatter = hasDiffs ? choosePager(true) : undefined;
  // A pager that formats diffs marks words itself, and passes over lines whose colours it does not know.
  const marksWords = screen.marksWords && !formatter?.formatsDiffs;
  const output = await text({ ...screen, marksWords });
  const formatted = terminal.format(output);
  const height = terminalHeight() ?? Number.POSITIVE_INFINITY;
  const isLong = formatted.toString().split("\n").length > height;
  const isDue = formatted.length > 0 && (isLong || formatter?.formatsDiffs);
  const command = isDue && (formatter ?? choosePager(false)).command;
  if (!command || command === "cat" || !runPager(command, formatted)) terminal.print(output);
}

/** The order is git's, after dot's own variable. An empty command means that there is to be no pager. */
function choosePager(forDiffs: boolean): { command: string; formatsDiffs: boolean } {
  const { DOT_PAGER, PAGER, TERM } = env();
  const chosen = DOT_PAGER ?? usersPager(forDiffs);
  const command = (chosen ?? PAGER ?? (TERM === "dumb" ? "" : DEFAULT_PAGER)).trim();
  const onlyPages = /^(?:(?:\S*\/)?(?:less|more|most|cat)(?: [^|]*)?)?$/.test(command);
  return { command, formatsDiffs: chosen !== undefined && !onlyPages };
}

/** Returns false if the pager could not be started. */
function runPager(command: string, input: string | Buffer): boolean {
  terminal.status("");
  const { LESS = "FRX", LV = "-c" } = env();
  const script =
    command === DEFAULT_PAGER ? "command -v less >/dev/null || exit 127; less" : command;
  const launch = { program: "sh", args: ["-c", script], env: childEnvironment({ LESS, LV }) };
  const { status, signal } = ignoringInterrupt(() =>
    runAttached(launch, { reads: false, input, printsTo: "stdout" }),
  );
  const hasRun = signal !== null || (status !== null && !NOT_RUN.includes(status));
  if (!hasRun && command !== DEFAULT_PAGER) reporter.warn(`the pager \`${command}\` did not start`);
  return hasRun;
}
