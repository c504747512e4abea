import { isExecutable, usualMode } from "../model/mode.js";
import { processContext } from "./process-context.js";

// A umask narrows what dot makes, and never widens it: ssh refuses a file that the group may write.

export function newFileMode(): number {
  return withoutUmask(usualMode(false));
}

export function newDirectoryMode(): number {
  return withoutUmask(usualMode(true));
}

export function withoutUmask(mode: number): number {
  return mode & ~processContext().umask;
}

/** Whether any program here would give a new file this mode, so that it shows nobody's choice. */
export function isDefaultMode(mode: number): boolean {
  const executable = isExecutable(mode);
  return mode === usualMode(executable) || mode === withoutUmask(executable ? 0o777 : 0o666);
}

/** Whatever `write` creates, and any program that it starts, gets permissions for the owner alone. */
export function withPrivateUmask<T>(write: () => T): T {
  const usual = process.umask(0o077);
  try {
    return write();
  } finally {
    process.umask(usual);
  }
}
