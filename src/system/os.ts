import { hostname, machine, release, type, userInfo } from "node:os";
import { errorCode } from "../model/errors.js";
import { env } from "./process-context.js";

export const PLATFORM: NodeJS.Platform = process.platform;
export const ARCH: string = process.arch;
export const IS_MAC: boolean = PLATFORM === "darwin";
export const PROCESS_ID: number = process.pid;

export { hostname };

/** Whether a process with this id exists on this host, whoever owns it. */
export function isProcessRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

/** As `uname -s` and `uname -r` print them. */
export function kernel(): { readonly name: string; readonly release: string } {
  return { name: type(), release: release() };
}

/** As `uname -m` prints it. */
export function machineType(): string {
  return machine();
}

/** Under sudo, the name of the user who called it. */
export function userName(): string {
  try {
    return env().SUDO_USER ?? userInfo().username;
  } catch {
    // In a container, the user may have no entry in /etc/passwd.
    return env().USER ?? String(process.getuid?.());
  }
}

/** The ids of the user and of the group that this process has, even under sudo. */
export function ownIds(): { readonly uid: number; readonly gid: number } {
  return { uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 };
}

/** Sets $SHELL for a user who has neither that nor an entry in /etc/passwd, as oclif needs one of them. */
export function ensureShell(): void {
  try {
    if (process.env.SHELL === undefined) userInfo();
  } catch {
    process.env.SHELL = "/bin/sh";
  }
}
