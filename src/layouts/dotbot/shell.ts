import type { Path } from "../../model/paths.js";
import type { SetupStep } from "../../model/setup.js";
import { shellWord } from "../../model/shell-word.js";
import { env } from "../../system/process-context.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import type { ShellRule } from "./rules.js";

export interface PlacedCommand {
  readonly rule: ShellRule;
  /** How many targets the config names before it. */
  readonly position: number;
  /** Whether a link or a directory comes after it. */
  readonly before: boolean;
}

const MAX_NAME_LENGTH = 60;

/** Dotbot hands each command to `$SHELL`, where dot would use bash. */
export function inUsersShell(command: string): string {
  return `${shellWord(env().SHELL || "/bin/sh")} -c ${shellWord(command)}`;
}

/** `targets` are the links and directories of the config, in its order. */
export function listSteps(
  { repo, exports }: DotbotRepo,
  commands: readonly PlacedCommand[],
  targets: readonly Path[],
): SetupStep[] {
  const names = commands.map(({ rule }) => nameFor(rule));
  return commands.map(({ rule, position, before }, index) => {
    const name = names[index] ?? "";
    const namesakes = names.slice(0, index).filter((it) => it === name).length;
    const since = commands[index - 1]?.position ?? 0;
    return {
      name: namesakes > 0 ? `${name} (${namesakes + 1})` : name,
      repo: repo.name,
      before,
      needs: before ? targets.slice(since, position) : [],
      repeats: "always",
      isIndependent: true,
      // That a command has not run yet is no drift, so it counts as run long ago.
      job: async () => ({
        command: commandFor(rule),
        cwd: rule.base,
        env: exports,
        ranElsewhereAt: 0,
      }),
    };
  });
}

function nameFor({ description, command }: ShellRule): string {
  const line = String(description ?? command)
    .trim()
    .replace(/\s+/g, " ");
  return line.length > MAX_NAME_LENGTH ? `${line.slice(0, MAX_NAME_LENGTH)}…` : line;
}

function commandFor({ command, stdin, stdout, stderr }: ShellRule): string {
  const closed = [!stdin && "<", !stdout && ">", !stderr && "2>"].filter(Boolean);
  return [inUsersShell(command), ...closed.map((stream) => `${stream}/dev/null`)].join(" ");
}
