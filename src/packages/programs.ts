import { delimiter, isAbsolute } from "node:path";
import { DotError, errorCode } from "../model/errors.js";
import { MIB } from "../model/limits.js";
import { shellWord } from "../model/shell-word.js";
import { childEnvironment } from "../system/environment.js";
import { IS_ROOT } from "../system/owner.js";
import { env } from "../system/process-context.js";
import { findPrograms, type Launch, runInBackground } from "../system/processes.js";
import { stat } from "../system/read.js";
import type { Manager, ManagerOutput } from "./package.js";

/** A relative directory on PATH is left out: it would mean another one in `MANAGER_DIRECTORY`. */
export function findProgram(name: string): string | undefined {
  const directories = (env().PATH ?? "").split(delimiter).filter(isAbsolute);
  return directories.length > 0
    ? findPrograms(name, directories.join(delimiter), "/")[0]
    : undefined;
}

/** In the user's directory, a project could choose another registry, or a file be taken for a package. */
const MANAGER_DIRECTORY = "/";

/** Under sudo, a manager that needs no root runs as the user, to leave nothing of root's in home. */
export function managerLaunch(
  { env, root }: Pick<Manager, "env" | "root">,
  [program = "", ...args]: readonly string[],
): Launch {
  const user = IS_ROOT && !root ? stat("~") : undefined;
  const owner = user?.uid ? { uid: user.uid, gid: user.gid } : {};
  return { program, args, cwd: MANAGER_DIRECTORY, env: childEnvironment(env), ...owner };
}

const PLAIN_OUTPUT = { LANGUAGE: "en", NO_COLOR: "1", CARGO_TERM_COLOR: "never" };

/** Runs a manager's query without a shell or a terminal. Throws if it gives no answer in time. */
export async function capture(
  manager: Manager,
  command: string[],
  seconds: number,
): Promise<ManagerOutput> {
  const launch = managerLaunch(manager, command);
  const { status, signal, error, timedOut, stdout, stderr } = await runInBackground(
    { ...launch, env: { ...launch.env, ...PLAIN_OUTPUT } },
    { timeout: seconds * 1000, killSignal: "SIGKILL", maxBuffer: 256 * MIB },
  );
  if (status !== null) return { status, stdout: stdout.toString(), stderr };
  throw timedOut
    ? timeoutError(command, seconds)
    : failed(command, `could not run (${errorCode(error) ?? signal})`);
}

export function failed(command: string[], cause: string): DotError {
  return new DotError(
    "manager-failed",
    `${command[0]} ${cause}`,
    `run \`${asTyped(command)}\` to see why`,
  );
}

/** For showing a command. Nothing is ever run from this form. */
export function asTyped(command: readonly string[]): string {
  return command.map(shellWord).join(" ");
}

function timeoutError(command: string[], seconds: number): DotError {
  return new DotError(
    "manager-hung",
    `${command[0]} gave no answer in ${seconds} s`,
    `see whether \`${asTyped(command)}\` waits for something, or raise --timeout`,
  );
}
