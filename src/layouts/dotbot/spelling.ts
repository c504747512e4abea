import { posix } from "node:path";
import { DotError, errorCode } from "../../model/errors.js";
import { isWithin, nameOf, type Path, rebase } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand, expandLinkText, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { environmentGuard } from "../environment-guard.js";
import type { LinkRule, Place } from "./rules.js";
import type { Lookup } from "./script/scope.js";

export const VARIABLE = /\$(?:(\w+)|\{([^}]*)\})/g;

/** A new machine has none of these set until its dotfiles are there. */
const XDG_DEFAULTS: Readonly<Record<string, Path>> = {
  XDG_CONFIG_HOME: "~/.config",
  XDG_DATA_HOME: "~/.local/share",
  XDG_STATE_HOME: "~/.local/state",
  XDG_CACHE_HOME: "~/.cache",
};

/** Reads the environment for a repo. It throws where an untrusted one asks for a secret. */
export function environmentFor(repo: Repo): Lookup {
  const guard = environmentGuard(repo);
  return (name) => {
    guard?.("env", name);
    return Object.hasOwn(env(), name) ? env()[name] : undefined;
  };
}

/** Turns the paths of a config into real ones. Each method throws for a variable that is not set. */
export class Spelling {
  constructor(
    private readonly repo: Repo,
    private readonly lookup: Lookup,
  ) {}

  target({ key, file, base }: Place & { readonly key: string }): Path {
    const path = toPath(this.#expand(key, file), base);
    const isInHome = isWithin(path, "~") && !isWithin(path, this.repo.path);
    return isInHome ? rebase(path, "~", this.repo.target) : path;
  }

  /** A link's source or pattern as dotbot has it: absolute, or relative to the base directory. */
  source(rule: LinkRule): string {
    const { key, settings, file } = rule;
    const written = settings.path ?? nameOf(this.#expand(key, file)).replace(/^\./, "");
    return posix.normalize(this.#expand(expandLinkText(written), file)).replace(/(?<=.)\/$/, "");
  }

  /** The source of a link, or the directory above the first variable or wildcard in it. */
  knownPartOfSource({ key, settings, base }: LinkRule): Path {
    const written = settings.path ?? nameOf(key).replace(/^\./, "");
    return toPath(written.replace(/[^/]*[$*?[].*/s, ""), base);
  }

  #expand(written: string, file: Path): string {
    return written.replace(VARIABLE, (_, bare?: string, braced = "") => {
      const name = bare ?? braced;
      const usual = Object.hasOwn(XDG_DEFAULTS, name) ? XDG_DEFAULTS[name] : undefined;
      const value = usual ? this.lookup(name) || expand(usual) : this.lookup(name);
      if (value !== undefined) return value;
      const message = `${file}: ${written} uses $${name}, which is not set`;
      throw new DotError("config", message, `set ${name}, or write the path out with \`dot edit\``);
    });
  }
}

/** For a rule whose fault is reported elsewhere, or that is for a host with other variables. */
export function orElse<T>(spell: () => T, fallback: T): T {
  try {
    return spell();
  } catch (error) {
    if (error instanceof DotError || errorCode(error)) return fallback;
    throw error;
  }
}
