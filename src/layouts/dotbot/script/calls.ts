import { parseArgs } from "node:util";
import type { Path } from "../../../model/paths.js";
import { toPath } from "../../../system/home.js";
import { exists } from "../../../system/read.js";
import { fnmatch } from "../../../text/fnmatch.js";
import { type Command, splitCommands } from "./commands.js";
import { type Lookup, Scope } from "./scope.js";

/** One start of dotbot. */
export interface Call {
  readonly configs: readonly Path[];
  /** From `-d`. */
  readonly base: Path | undefined;
}

export interface InstallScript {
  /** The calls that the script is sure to make on this host. */
  readonly calls: readonly Call[];
  /** Whether it may make others. */
  readonly mayCallMore: boolean;
  /** The `-d` of its first call, even if that call's config cannot be told. */
  readonly base: Path | undefined;
  readonly exports: Readonly<Record<string, string>>;
}

/** Undefined where only running the script would tell. */
type Truth = boolean | undefined;

interface Block {
  /** Whether its present branch runs, and whether an earlier one has. */
  runs: Truth;
  hasRun: Truth;
  /** The word after `case`. */
  readonly subject?: string;
}

const OPTIONS = {
  "base-directory": { type: "string", short: "d" },
  "config-file": { type: "string", short: "c" },
  plugin: { type: "string", short: "p" },
  "plugin-dir": { type: "string" },
} as const;

const ALL_ARGUMENTS = /^"?\$\{?[@*]\}?"?$/;
const UNKNOWN = "\0";

/** Finds out from a script's text how it starts dotbot. Nothing of the script is run. */
export function readInstallScript(text: string, repo: Path, inherited: Lookup): InstallScript {
  const reader = new Reader(new Scope(repo, inherited));
  for (const command of splitCommands(text)) reader.take(command);
  return reader;
}

class Reader implements InstallScript {
  readonly calls: Call[] = [];
  readonly exports: Record<string, string> = {};
  mayCallMore = false;
  base: Path | undefined;
  readonly #blocks: Block[] = [];
  /** Whether the `&&` or `||` before the next command lets it run. */
  #follows: Truth = true;

  constructor(private readonly scope: Scope) {}

  take({ words, end }: Command): void {
    const [first, ...rest] = words.filter((word) => !ALL_ARGUMENTS.test(word));
    const block = this.#blocks.at(-1);
    const isChained = end === "&&" || end === "||";
    if (first === "if" || first === "elif") {
      if (first === "if") this.#blocks.push({ runs: false, hasRun: false });
      this.#branch(isChained ? undefined : this.#test(rest));
    } else if (first === "case") {
      this.#blocks.push({ runs: false, hasRun: false, subject: rest[0] ?? "" });
      if (rest.length > 2) this.take({ words: rest.slice(2), end });
    } else if (block?.subject !== undefined && end === ")") {
      const patterns = words.join("").split("|");
      this.#branch(some(patterns.map((it) => this.#matches(block.subject ?? "", it))));
    } else if (first === "for") {
      this.#enterLoop(rest);
    } else if (/^(?:while|until|select|function|\{)$/.test(first ?? "")) {
      if (first !== "function") this.#blocks.push({ runs: undefined, hasRun: false });
      this.take({ words: rest.slice(first === "function" ? 1 : 0), end });
    } else if (/^(?:fi|esac|done|\})$/.test(first ?? "")) {
      this.#blocks.pop();
    } else if (first === "else" || first === "then" || first === "do") {
      if (first === "else") this.#branch(true);
      this.take({ words: rest, end });
    } else if (first !== undefined) {
      this.#run([first, ...rest], every([this.#follows, ...this.#blocks.map((it) => it.runs)]));
      // A script that gets as far as dotbot has not failed to prepare for it.
      const succeeds = /^(?:cd|git|mkdir|echo|export|\w+=.*)$/.test(first) || this.#test(words);
      const chain = every([this.#follows, succeeds]);
      if (isChained) this.#follows = end === "&&" ? chain : not(chain);
      else this.#follows = true;
    }
  }

  /** Only a loop over one word is sure to run, with a value that is known. */
  #enterLoop([variable = "", _in, ...values]: readonly string[]): void {
    const only = values.length === 1 ? values[0] : undefined;
    this.#blocks.push({ runs: only === undefined ? undefined : true, hasRun: false });
    this.scope.variables.set(variable, only === undefined ? undefined : this.scope.evaluate(only));
  }

  #branch(holds: Truth): void {
    const block = this.#blocks.at(-1);
    if (!block) return;
    block.runs = every([not(block.hasRun), holds]);
    block.hasRun = some([block.hasRun, holds]);
  }

  #test([first = "", ...rest]: readonly string[]): Truth {
    if (!/^(?:\[\[?|test)$/.test(first)) return undefined;
    const [left = "", operator = "", right, ...more] = rest.filter((it) => !/^\]\]?$/.test(it));
    if (right === undefined) {
      const path = /^-[efr]$/.test(left) ? this.#pathOf(this.scope.evaluate(operator)) : undefined;
      return path && exists(path);
    }
    if (more.length > 0 || !/^[=!]?=$/.test(operator)) return undefined;
    return operator === "!=" ? not(this.#matches(left, right)) : this.#matches(left, right);
  }

  #matches(word: string, pattern: string): Truth {
    const [text, glob] = [this.scope.evaluate(word), this.scope.evaluate(pattern)];
    return text === undefined || glob === undefined ? undefined : fnmatch(glob).test(text);
  }

  #run(words: readonly string[], runs: Truth): void {
    if (runs === false) return;
    const { scope } = this;
    const isDeclaration = /^(?:export|local|readonly|declare)$/.test(words[0] ?? "");
    if (isDeclaration || words.every((word) => /^\w+=/.test(word))) {
      for (const word of words.slice(Number(isDeclaration))) {
        const [name = "", written] = word.split(/=(.*)/s);
        if (written !== undefined) scope.variables.set(name, runs && scope.evaluate(written));
        const value = scope.variables.get(name);
        if (words[0] === "export" && value !== undefined) this.exports[name] = value;
      }
    } else if (words[0] === "cd") {
      scope.cwd = runs && this.#pathOf(scope.evaluate(words[1] ?? "~"));
    } else if (!/^(?:git|echo|printf)$/.test(words[0] ?? "")) {
      const program = words.findIndex((word) => /dotbot/i.test(word) && !/^\w+=/.test(word));
      if (program >= 0)
        this.#call(words.slice(program + 1), words[0] === "sudo" ? undefined : runs);
    }
  }

  #call(words: readonly string[], runs: Truth): void {
    const last = words.findIndex((word) => /^(?:\d?[<>]|[|&])/.test(word));
    const args = words
      .slice(0, last < 0 ? undefined : last)
      .map((it) => this.scope.evaluate(it) ?? UNKNOWN);
    const { values, positionals } = parseArgs({ args, options: OPTIONS, strict: false });
    const { "config-file": config, "base-directory": directory } = values;
    if (config === undefined) return;
    const base = this.#pathOf(directory);
    const named = [config, ...positionals];
    const configs = named.flatMap((it) => this.#pathOf(it) ?? []);
    const isPartial = "only" in values || "except" in values;
    this.base ??= base;
    if (!runs || isPartial || configs.length < named.length) this.mayCallMore = true;
    else
      this.calls.push({
        configs,
        base: directory === undefined ? undefined : (base ?? this.scope.repo),
      });
  }

  #pathOf(value: string | boolean | undefined): Path | undefined {
    if (typeof value !== "string" || value === UNKNOWN) return undefined;
    return value.startsWith("/") ? toPath(value) : this.scope.cwd && toPath(value, this.scope.cwd);
  }
}

function not(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

function every(all: readonly Truth[]): Truth {
  if (all.includes(false)) return false;
  return all.includes(undefined) ? undefined : true;
}

function some(all: readonly Truth[]): Truth {
  return not(every(all.map(not)));
}
