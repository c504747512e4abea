import type { Path } from "../../../model/paths.js";
import { expand, home } from "../../../system/home.js";
import { hostname, kernel, PLATFORM } from "../../../system/os.js";
import { endOfPart, matchAt } from "./commands.js";

export type Lookup = (name: string) => string | undefined;

/** The commands whose output dot knows without running them. */
const OUTPUTS: readonly (readonly [RegExp, (scope: Scope) => string | undefined])[] = [
  [/^(?!.*\.\.).*\bdirname\b.*(?:BASH_SOURCE|\$\{?0)/s, ({ repo }) => expand(repo)],
  [/^git rev-parse --show-toplevel$/, ({ repo }) => expand(repo)],
  [/^pwd(?: -P)?$/, ({ cwd }) => cwd && expand(cwd)],
  [/^uname(?: -s)?$/, () => kernel().name],
  [/^(?:hostname|uname -n)$/, hostname],
  [/^hostname -s$/, () => hostname().split(".")[0]],
];

const VARIABLE = /\$(?:[A-Za-z_]\w*|\d)/y;

/** What a script at the top of a repo knows, if it is started there without arguments. */
export class Scope {
  /** A variable whose value cannot be told is undefined. */
  readonly variables = new Map<string, string | undefined>([
    ["OSTYPE", PLATFORM === "linux" ? "linux-gnu" : PLATFORM],
    ["HOSTNAME", hostname()],
  ]);
  cwd: Path | undefined;

  constructor(
    readonly repo: Path,
    private readonly inherited: Lookup,
  ) {
    this.cwd = repo;
  }

  /** A word without its quotes and with its variables replaced; undefined if that cannot be told. */
  evaluate(word: string, isQuoted = false): string | undefined {
    const isInHome = !isQuoted && /^~(?:\/|$)/.test(word);
    let value: string = isInHome ? home() : "";
    for (let at = Number(isInHome); at < word.length; ) {
      const part = matchAt(VARIABLE, word, at) ?? word.slice(at, endOfPart(word, at, isQuoted));
      const text = this.#evaluatePart(part);
      if (text === undefined) return undefined;
      value += text;
      at += part.length;
    }
    return value;
  }

  #evaluatePart(part: string): string | undefined {
    if (part.length === 1) return part === "$" ? undefined : part;
    if (part.startsWith("\\")) return part.slice(1);
    if (part.startsWith("'")) return part.slice(1, -1);
    if (part.startsWith('"')) return this.evaluate(part.slice(1, -1), true);
    const command = /^(?:\$\(|`)(.*)[)`]$/s.exec(part)?.[1]?.trim();
    if (command) return OUTPUTS.find(([pattern]) => pattern.test(command))?.[1](this);
    const [, name, fallback] = /^\$\{?(\w+)(?::?[-=](.*)\}|\})?$/s.exec(part) ?? [];
    if (name === undefined) return undefined;
    if (name === "PWD") return this.cwd && expand(this.cwd);
    if (this.variables.has(name)) return this.variables.get(name);
    return this.inherited(name) || (fallback && this.evaluate(fallback));
  }
}
