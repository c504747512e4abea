import { spawnSync } from "node:child_process";
import { test } from "vitest";

const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/tmp"]).status === 0;

/** A test that mounts in a namespace of its own. It is skipped where the system allows none. */
export const withMounts = test.skipIf(!canMount);
