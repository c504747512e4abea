import type { Shell, ShellOptions, ShellResult } from "../layouts/layout.js";
import { untrusted } from "../layouts/trust.js";
import { DotError, toProblem } from "../model/errors.js";
import { MAX_FILE_SIZE } from "../model/limits.js";
import type { Repo } from "../model/repo.js";
import { childEnvironment } from "../system/environment.js";
import { type Launch, type ProcessResult, runAttached, runCaptured } from "../system/processes.js";
import { isTerminal } from "../system/stdio.js";

// The only two ways in which a repo's commands run. Both check that the repo is trusted.

/**
 * The shell for commands whose output a layout needs. Each command runs once, and its result is
 * reused.
 */
export function shellFor(repo: Repo): Shell {
  const results = new Map<string, ShellResult>();
  return {
    run(command, { cwd, env, input, mayAsk } = {}) {
      const launch = bashLaunch(repo, command, { cwd, env });
      const key = JSON.stringify([command, launch.cwd, env, input?.toString("latin1")]);
      const known = results.get(key);
      if (known) return known;

      const talksToUser = mayAsk && isTerminal("stdin") && isTerminal("stderr");
      const options = {
        ...(talksToUser ? { talksToUser } : { input: input ?? "" }),
        maxBuffer: MAX_FILE_SIZE,
      };
      const { status, stdout, stderr, error } = runCaptured(launch, options);
      // A command may well finish without reading its input.
      if (error && status === null) throw DotError.from(toProblem(error, "bash"));
      const result = { status: status ?? 1, stdout, stderr };
      results.set(key, result);
      return result;
    },
  };
}

/** Runs an action or a step. Its output goes to stderr, so that stdout holds only dot's result. */
export function runVisibly(repo: Repo, command: string, options: ShellOptions): ProcessResult {
  return runAttached(bashLaunch(repo, command, options), { reads: true, printsTo: "stderr" });
}

function bashLaunch(repo: Repo, command: string, { cwd = repo.path, env }: ShellOptions): Launch {
  if (!repo.trusted) throw untrusted(repo, `the command \`${command.split("\n")[0]}\``);
  return { program: "bash", args: ["-c", command], cwd, env: childEnvironment(env) };
}
