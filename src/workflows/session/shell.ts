import { childProcess } from "../../disk/child-process.js";
import { childEnvironment } from "../../disk/environment.js";
import { expand } from "../../disk/home.js";
import type { Shell, ShellResult } from "../../layouts/layout.js";
import { untrusted } from "../../layouts/trust.js";
import { DotError, problemOf } from "../../model/errors.js";
import { MAX_FILE_SIZE } from "../../model/limits.js";
import type { Repo } from "../../model/repo.js";

/** The gate through which a layout runs its repo's commands. */
export function shellFor(repo: Repo): Shell {
  const results = new Map<string, ShellResult>();
  return {
    run(command, { cwd = repo.path, env, input } = {}) {
      if (!repo.trusted) throw untrusted(repo, `the command \`${command.split("\n")[0]}\``);
      const key = JSON.stringify([command, cwd, env, input?.toString("latin1")]);
      const known = results.get(key);
      if (known) return known;
      const { status, stdout, stderr, error } = childProcess().spawnSync("bash", ["-c", command], {
        cwd: expand(cwd),
        env: childEnvironment(env),
        input: input ?? "",
        maxBuffer: MAX_FILE_SIZE,
      });
      // A command may well finish without reading its input.
      if (error && status === null) throw DotError.from(problemOf(error, "bash"));
      const result = { status: status ?? 1, stdout, stderr: stderr.toString() };
      results.set(key, result);
      return result;
    },
  };
}
