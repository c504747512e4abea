import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute } from "node:path";
import { childEnvironment } from "../../disk/environment.js";
import { IS_ROOT } from "../../disk/owner.js";
import { stat } from "../../disk/read.js";
import { DotError, errorCode } from "../../model/errors.js";
import { MIB } from "../../model/limits.js";
import { shellWord } from "../../model/shell-word.js";
import type { Manager, Output } from "./package.js";

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter(isAbsolute)
    .map((directory) => `${directory}/${name}`)
    .find(isExecutable);
}

interface Surroundings {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly uid?: number;
  readonly gid?: number;
}

/**
 * Where and as whom a manager runs. In the user's directory a project could choose another Python
 * or registry, and a file could be taken for the package of the same name. Under sudo, a manager
 * that needs no root must leave nothing of root's in the user's home.
 */
export function surroundings({ env, root }: Pick<Manager, "env" | "root">): Surroundings {
  const user = IS_ROOT && !root ? stat("~") : undefined;
  return {
    cwd: "/",
    env: childEnvironment(env),
    ...(user?.uid ? { uid: user.uid, gid: user.gid } : {}),
  };
}

/** Runs a question without a shell or a terminal. Throws if there is no answer in time. */
export function capture(manager: Manager, command: string[], seconds: number): Promise<Output> {
  const [program = "", ...args] = command;
  const { env, ...where } = surroundings(manager);
  const options = {
    ...where,
    env: { ...env, LANGUAGE: "en", NO_COLOR: "1", CARGO_TERM_COLOR: "never" },
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
    maxBuffer: 256 * MIB,
  } as const;
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return resolve({ status: 0, stdout, stderr });
      if (typeof error.code === "number") return resolve({ status: error.code, stdout, stderr });
      const cause = errorCode(error) ?? error.signal;
      reject(error.killed ? hung(command, seconds) : failed(command, `could not run (${cause})`));
    });
    child.stdin?.end();
  });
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

function hung(command: string[], seconds: number): DotError {
  return new DotError(
    "manager-hung",
    `${command[0]} gave no answer in ${seconds} s`,
    `see whether \`${asTyped(command)}\` waits for something, or raise --timeout`,
  );
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
