import { parseArgs } from "node:util";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { isDirectory, realPath, requireInsideRepo } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import { rehome } from "../rehome.js";
import { STOWRC, usualStowDirectory } from "./detect.js";
import { type Anchors, perlRegex } from "./perl-regex.js";

export interface StowOptions {
  /** The folder that holds the packages. */
  readonly directory: Path;
  readonly target: Path;
  readonly dotfiles: boolean;
  readonly ignore: readonly RegExp[];
  readonly defer: readonly RegExp[];
  readonly override: readonly RegExp[];
  readonly warnings: readonly string[];
}

interface Option {
  readonly file: Path;
  readonly name: string;
  readonly value: string;
}

const SYNTAX = {
  dir: { type: "string", short: "d" },
  target: { type: "string", short: "t" },
  ignore: { type: "string" },
  defer: { type: "string" },
  override: { type: "string" },
  dotfiles: { type: "boolean" },
} as const;

/** These change how stow runs, not which file belongs where. */
const WITHOUT_EFFECT =
  /^(?:[vnpDSR\d]|verbose|simulate|no|compat|adopt|no-folding|delete|stow|restow)$/;

/** `~/.stowrc`, then the repo's own, as when stow is run in the repo. */
export function readStowOptions(repo: Repo): StowOptions {
  const options = [...homeOptions(repo), ...optionsIn(joinPath(repo.path, STOWRC))];
  const named = (name: string): Option[] => options.filter((option) => option.name === name);
  const patterns = (name: string, anchors: Anchors): RegExp[] =>
    named(name).map(({ value, file }) => perlRegex(value, anchors, file));
  const [dir, target] = [named("dir").at(-1), named("target").at(-1)];
  const unknown = options.filter(
    ({ name }) => !Object.hasOwn(SYNTAX, name) && !WITHOUT_EFFECT.test(name),
  );
  return {
    directory: (dir && resolveFolder(repo, dir)) ?? usualStowDirectory(repo.path) ?? repo.path,
    target: target && repo.target === "~" ? resolveTarget(repo, target) : repo.target,
    dotfiles: named("dotfiles").length > 0,
    ignore: patterns("ignore", ["", "$"]),
    defer: patterns("defer", ["^", ""]),
    override: patterns("override", ["^", ""]),
    warnings: [...new Set(unknown.map(({ file, name }) => `${file}: unknown option "${name}"`))],
  };
}

/** Where `~/.stowrc` names some other stow directory, its target is that one's too. */
function homeOptions(repo: Repo): Option[] {
  const options = optionsIn(`~/${STOWRC}`);
  const dir = options.findLast(({ name }) => name === "dir");
  if (!dir || isWithin(realPath(toPath(expanded(dir), repo.path)), realPath(repo.path))) {
    return options;
  }
  return options.filter(({ name }) => name !== "dir" && name !== "target");
}

function optionsIn(file: Path): Option[] {
  const lines = readConfig(file)?.text.split(/\r\n?|\n/) ?? [];
  const args = lines.flatMap(shellWords);
  return parseArgs({ args, options: SYNTAX, strict: false, tokens: true }).tokens.flatMap(
    (token) =>
      token.kind === "option" ? [{ file, name: token.name, value: token.value ?? "" }] : [],
  );
}

/** Stow 2.4 takes quotes as a shell does, and 2.3 keeps the backslash of `\.`: both are read. */
function shellWords(line: string): string[] {
  const words = line.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/g) ?? [];
  return words.map((word) =>
    word.replace(/'([^']*)'|\\([\\\s'"])|"/g, (_, quoted, escaped) => quoted ?? escaped ?? ""),
  );
}

/**
 * `--dir` is a path on the author's machine. Only its last names, which name a folder within the
 * repo, are used.
 */
function resolveFolder(repo: Repo, dir: Option): Path | undefined {
  const path = toPath(expanded(dir), repo.path);
  if (isWithin(realPath(path), realPath(repo.path)) && isDirectory(path)) {
    return isWithin(path, repo.path) ? path : undefined;
  }
  const names = path.split("/");
  const folder = names
    .map((_, at) => joinPath(repo.path, names.slice(at).join("/")))
    .find(isDirectory);
  return folder && requireInsideRepo(folder, repo.path);
}

/** A leading `..` is taken to lead from the repo to home, as it did on the author's machine. */
function resolveTarget(repo: Repo, target: Option): Path {
  const written = expanded(target);
  return rehome(written.replace(/^\.\.(?:\/\.\.)*(?=\/|$)/, "~"), repo.path);
}

function expanded({ file, name, value }: Option): string {
  return value.replace(/\\\$|\$\{(\w+)\}|\$(\w+)/g, (_, braced, bare) => {
    const variable: string | undefined = braced ?? bare;
    if (variable === undefined) return "$";
    const found = variable === "HOME" ? expand("~") : env()[variable];
    if (found !== undefined) return found;
    if (variable === "XDG_CONFIG_HOME") return expand("~/.config");
    throw new DotError(
      "bad-config",
      `${file}: --${name} uses $${variable}, which is not set`,
      `set ${variable}, or write the path out`,
    );
  });
}
