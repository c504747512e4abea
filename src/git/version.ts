import { DotError } from "../model/errors.js";
import { Git } from "./git.js";

const OLDEST = [2, 34] as const;

let installed: string | undefined;

export function isGitAtLeast(major: number, minor: number): boolean {
  installed ??= /\d+\.\d+\S*/.exec(new Git("/").run(["--version"]))?.[0] ?? "0.0";
  const [hasMajor = 0, hasMinor = 0] = installed.split(".").map(Number);
  return hasMajor === major ? hasMinor >= minor : hasMajor > major;
}

/** Throws if git is missing or too old. */
export function requireGit(): void {
  if (isGitAtLeast(...OLDEST)) return;
  throw new DotError(
    "old-git",
    `git ${installed} is too old: dot needs git ${OLDEST.join(".")} or later`,
    "install a newer git, or put one first on PATH",
  );
}
