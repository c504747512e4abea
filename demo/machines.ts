// Scratch machines for the transcripts in the docs. Nothing here knows the real home.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "../scripts/root.js";

/** Makes a laptop with these files, and an empty remote. Other homes start empty. */
export function createMachines(directory: string, files: Readonly<Record<string, string>>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, "laptop", name)), { recursive: true });
    writeFileSync(join(directory, "laptop", name), content);
  }
  mkdirSync(join(directory, "bin"));
  symlinkSync(join(root, "bin/dot.js"), join(directory, "bin/dot"));
  const env = environment(directory, "laptop");
  execFileSync("git", ["init", "--quiet", "--bare", join(directory, "dotfiles.git")], { env });
}

export function environment(
  directory: string,
  host: string,
): Record<"PATH" | "HOME" | "DOT_HOST" | "REMOTE" | "GIT_CONFIG_NOSYSTEM", string> {
  return {
    PATH: [join(directory, "bin"), dirname(process.execPath), process.env.PATH].join(":"),
    HOME: join(directory, host),
    DOT_HOST: host,
    REMOTE: join(directory, "dotfiles.git"),
    GIT_CONFIG_NOSYSTEM: "1",
  };
}

/** Runs one shell line on a host, and returns all that it printed. */
export function runOn(directory: string, host: string, line: string): string {
  const env = environment(directory, host);
  mkdirSync(env.HOME, { recursive: true });
  const options = { cwd: env.HOME, env, encoding: "utf8", input: "" } as const;
  const { stdout } = spawnSync("bash", ["-c", `{ ${line}\n} 2>&1`], options);
  return stdout.replaceAll(env.REMOTE, "$REMOTE");
}
