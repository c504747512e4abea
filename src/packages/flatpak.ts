import { perRun } from "../system/process-context.js";
import { runCaptured } from "../system/processes.js";
import { managerLaunch } from "./programs.js";

const TIMEOUT_MS = 10_000;

const userRemotes = perRun(() => {
  const launch = managerLaunch({}, ["flatpak", "remotes", "--user", "--columns=name"]);
  return runCaptured(launch, { timeout: TIMEOUT_MS }).stdout.toString().split(/\s+/);
});

/** Unattended, flatpak refuses a remote that both the user's and the system's installation have. */
export function installationFlags(remote: string): string[] {
  return userRemotes().includes(remote) ? ["--user"] : [];
}
