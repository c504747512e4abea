import { isExecutable, usualMode } from "../model/mode.js";
import { umask } from "./home.js";

// A umask narrows what dot makes, and never widens it: ssh refuses a file that the group may write.

export const NEW_FILE_MODE: number = usualMode(false) & ~umask;

export const NEW_DIRECTORY_MODE: number = usualMode(true) & ~umask;

/** Whether any program here would give a new file this mode, so that it shows nobody's choice. */
export function isDefaultMode(mode: number): boolean {
  const executable = isExecutable(mode);
  return mode === usualMode(executable) || mode === ((executable ? 0o777 : 0o666) & ~umask);
}
