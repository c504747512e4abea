import { DotError, type Problem } from "../model/errors.js";
import { isWithin, type Path, relativePath } from "../model/paths.js";
import type { Method, Repo } from "../model/repo.js";
import { shellPath, shellWord } from "../model/shell-word.js";
import { suggest } from "../model/suggest.js";
import type { TrackOptions } from "./repo-editor.js";

/**
 * The error for a setting that a layout cannot store. The native layout can store every setting.
 */
export function cannotHold(repo: Repo, what: string): DotError {
  return new DotError(
    "unsupported",
    `the ${repo.layout} repo ${repo.name} cannot hold ${what}`,
    "keep it in a second repo: `dot repo add <empty directory> --name extra`, then `--repo extra`",
  );
}

/** The error for a layout that has no editor. */
export function cannotEdit(repo: Repo): DotError {
  return new DotError(
    "unsupported",
    `dot cannot change which files the ${repo.layout} repo ${repo.name} holds, or their settings`,
    `make this change by hand in ${repo.path}`,
  );
}

/** The error for a repo whose `--config` is gone. */
export function missingConfig(config: Path): DotError {
  return new DotError("bad-config", `${config} is not there`, "put it back, or add the repo again");
}

/** Refuses the options of `track` that need settings for one file. */
export function requirePlain(repo: Repo, method: Method, options: TrackOptions): void {
  if (options.template) throw cannotHold(repo, "a template");
  if (options.encrypt) throw cannotHold(repo, "an encrypted file");
  if (options.profile !== undefined) throw cannotHold(repo, "a file for one profile");
  if ((options.method ?? method) !== method) {
    throw cannotHold(repo, `a ${options.method} while its method is ${method}`);
  }
}

/** The part of a target below the directory that the repo deploys to. */
export function relativeTarget(repo: Repo, target: Path, root: Path): string {
  if (target !== root && isWithin(target, root)) return relativePath(target, root);
  throw cannotHold(repo, `${target}, which is not below ${root}`);
}

export function noSuchProfile(profile: string, profiles: readonly string[], repo: Repo): Problem {
  const meant = suggest(profile, profiles) ?? "<name>";
  return {
    code: "no-such-profile",
    message: `the repo ${repo.name} has no profile "${profile}"`,
    hint: `run \`dot repo add ${shellPath(repo.path)} --profile ${shellWord(meant)}\`; it has ${profiles.join(", ")}`,
  };
}
