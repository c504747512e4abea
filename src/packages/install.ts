import { errorCode } from "../model/errors.js";
import { IS_ROOT } from "../system/owner.js";
import { runAttached } from "../system/processes.js";
import { MANAGERS } from "./managers.js";
import type { ManagerName, Package } from "./package.js";
import { managerLaunch } from "./programs.js";

/** Undefined for a manager whose packages are listed only. Unattended, sudo asks for no password. */
export function installCommand(
  manager: ManagerName,
  wanted: Package,
  attended: boolean,
): string[] | undefined {
  const { install, root } = MANAGERS[manager];
  const sudo = attended ? ["sudo"] : ["sudo", "-n"];
  return install && [...(root && !IS_ROOT ? sudo : []), ...install(wanted)];
}

/** Runs a command without a shell, its output on stderr. Gives the cause if it fails. */
export function runInstall(
  manager: ManagerName,
  command: readonly string[],
  attended: boolean,
): string | undefined {
  const launch = managerLaunch(MANAGERS[manager], command);
  const { program } = launch;
  const { status, signal, error } = runAttached(launch, { reads: attended, printsTo: "stderr" });
  if (error) return `${program} could not run (${errorCode(error)})`;
  if (signal) return `${program} was ended by ${signal}`;
  return status === 0 ? undefined : `${program} exited with ${status}`;
}
