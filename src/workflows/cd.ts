import type { Context } from "../engine/context.js";
import { findRepo, repoMissing } from "../engine/wanted/open-repos.js";
import { DotError } from "../model/errors.js";
import type { Repo } from "../model/repo.js";
import { childEnvironment } from "../system/environment.js";
import { expand } from "../system/home.js";
import { env } from "../system/process-context.js";
import { exitCodeOf, runAttached } from "../system/processes.js";
import { isDirectory } from "../system/read.js";
import { ignoringInterrupt } from "../system/signals.js";

/** The repo of that name, or else the first. Throws if its directory is not there. */
export function findPresentRepo(context: Context, name: string | undefined): Repo {
  const repo = findRepo(context, name ?? context.repos[0]?.name);
  if (isDirectory(repo.path)) return repo;
  throw DotError.from(repoMissing(repo, "is not there"));
}

/** Runs the user's shell in a repo, and returns its exit code. */
export function openShell({ reporter }: Context, { path }: Repo): number {
  const program = env().SHELL || "sh";
  reporter.note(`this is a new shell in ${path}; \`exit\` leaves it`);
  const launch = { program, args: [], cwd: path, env: childEnvironment({ PWD: expand(path) }) };
  const result = ignoringInterrupt(() => runAttached(launch, { reads: true, printsTo: "stdout" }));
  if (!result.error) return exitCodeOf(result);
  const hint = 'set $SHELL to a shell that you have, or run `cd "$(dot cd)"`';
  throw new DotError("no-shell", `the shell ${program} could not be started`, hint, {
    cause: result.error,
  });
}
