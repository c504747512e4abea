import type { Shell, ShellResult } from "../layouts/layout.js";
import { untrusted } from "../layouts/trust.js";
import { DotError, toProblem } from "../model/errors.js";
import { MAX_FILE_SIZE } from "../model/limits.js";
import { nameOf } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import type { CommandOptions } from "../model/setup.js";
import { shellWord } from "../model/shell-word.js";
import { childEnvironment } from "../system/environment.js";
import { makeOwnDirectory } from "../system/files.js";
import { expand } from "../system/home.js";
import { type Launch, type ProcessResult, runAttached, runCaptured } from "../system/processes.js";
import { isTerminal } from "../system/stdio.js";
import { TemporaryDirectory } from "../system/temporary-directory.js";

// The only two ways in which a repo's commands run. Both check that the repo is trusted.

/**
 * The shell for commands whose output a layout needs. Each command runs once, and its result is
 * reused.
 */
export function shellFor(repo: Repo): Shell {
  const results = new Map<string, ShellResult>();
  return {
    run(command, given = {}) {
      const { cwd = repo.path, env, script, input, mayAsk } = given;
      const texts = [input, script?.bytes].map((it) => it?.toString("latin1"));
      const key = JSON.stringify([command, cwd, env, texts]);
      const known = results.get(key);
      if (known) return known;

      const talksToUser = mayAsk && isTerminal("stdin") && isTerminal("stderr");
      const options = {
        ...(talksToUser ? { talksToUser } : { input: input ?? "" }),
        maxBuffer: MAX_FILE_SIZE,
      };
      const { status, stdout, stderr, error } = withLaunch(repo, command, given, (launch) =>
        runCaptured(launch, options),
      );
      // A command may well finish without reading its input.
      if (error && status === null) throw DotError.from(toProblem(error, "bash"));
      const result = { status: status ?? 1, stdout, stderr };
      results.set(key, result);
      return result;
    },
  };
}

/** Runs an action or a step. Its output goes to stderr, so that stdout holds only dot's result. */
export function runVisibly(repo: Repo, command: string, options: CommandOptions): ProcessResult {
  return withLaunch(repo, command, options, (launch) =>
    runAttached(launch, { reads: true, printsTo: "stderr" }),
  );
}

function withLaunch<T>(
  repo: Repo,
  command: string,
  { cwd = repo.path, env, script }: CommandOptions,
  run: (launch: Launch) => T,
): T {
  if (!repo.trusted) {
    const what = script ? `the script ${script.name}` : `the command \`${command.split("\n")[0]}\``;
    throw untrusted(repo, what);
  }
  const bash = (text: string): T =>
    run({ program: "bash", args: ["-c", text], cwd, env: childEnvironment(env) });
  if (!script) return bash(command);
  if (script.directory) makeOwnDirectory(script.directory);
  const directory = new TemporaryDirectory(script.directory && expand(script.directory));
  try {
    return bash(
      `${command} ${shellWord(directory.write(nameOf(script.name), script.bytes, 0o700))}`,
    );
  } finally {
    directory.remove();
  }
}
