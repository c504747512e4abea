import { spawnSync } from "node:child_process";
import { surroundings } from "./programs.js";

const PATIENCE_MS = 10_000;

let userRemotes: readonly string[] | undefined;

/** Unattended, flatpak refuses a remote that both the user's and the system's installation have. */
export function installationOf(remote: string): string[] {
  userRemotes ??= spawnSync("flatpak", ["remotes", "--user", "--columns=name"], {
    ...surroundings({}),
    encoding: "utf8",
    timeout: PATIENCE_MS,
  }).stdout?.split(/\s+/);
  return userRemotes?.includes(remote) ? ["--user"] : [];
}
