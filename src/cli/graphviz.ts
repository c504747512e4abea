import { spawnSync } from "node:child_process";
import { accessSync, constants, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Set for the child, so that two installations of dotledger do not hand a call back and forth. */
const PASSED_OVER = "DOT_PASSED_OVER";

/** Runs the next `dot` on PATH and returns its exit code; undefined if there is none. */
export function handToGraphviz(argv: readonly string[]): number | undefined {
  const passedOver = (process.env[PASSED_OVER] ?? "").split(delimiter);
  passedOver.push(realpathSync(process.argv[1] ?? "."));
  for (const directory of (process.env.PATH ?? "").split(delimiter)) {
    const program = executableAt(join(directory, "dot"));
    if (!program || passedOver.includes(program)) continue;
    const env = { ...process.env, [PASSED_OVER]: [...passedOver, program].join(delimiter) };
    const { status, error } = spawnSync(join(directory, "dot"), argv, { stdio: "inherit", env });
    if (!error) return status ?? 1;
  }
  return undefined;
}

function executableAt(path: string): string | undefined {
  try {
    accessSync(path, constants.X_OK);
    return realpathSync(path);
  } catch {
    return undefined;
  }
}
