import type { Environment } from "../../system/process-context.js";

/** What a shell script is known to do without running it. */
export interface Assignments {
  /** The variables after the plain assignments at its start. */
  readonly values: Environment;
  /** The text from the first thing that only a shell can do; empty if there is none. */
  readonly rest: string;
}

const BETWEEN = /^(?:[ \t\n;]|#.*)*/;
const ASSIGNMENT = /^(?:export[ \t]+)?([A-Za-z_]\w*)=/;
const EXPORT = /^export(?:[ \t]+[A-Za-z_]\w*)+[ \t]*(?=[\n;#]|$)/;
const WORD = /^(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^ \t\n;'"\\&|<>()`])*/s;
/** After any other text, an assignment is part of a command. */
const END = /^(?:[ \t]*(?:[\n;]|$)|[ \t]+(?:#|[A-Za-z_]\w*=))/;

const VARIABLE = /\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(?::-([\w$/.-]*))?\}/.source;
const QUOTED_PART = new RegExp(`\\\\([$\`"\\\\\\n])|${VARIABLE}|[$\`]`, "g");
const PART = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|[^'"\\]+/gs;

export function readAssignments(script: string, environment: Environment): Assignments {
  const values = { ...environment };
  let rest = script.replace(BETWEEN, "");
  while (rest !== "") {
    const [start = "", name] = ASSIGNMENT.exec(rest) ?? EXPORT.exec(rest) ?? [];
    if (start === "") break;
    const word = WORD.exec(rest.slice(start.length))?.[0] ?? "";
    const after = rest.slice(start.length + word.length);
    const value = END.test(after) ? expandWord(word, values) : undefined;
    if (value === undefined) break;
    if (name !== undefined) values[name] = value;
    rest = after.replace(BETWEEN, "");
  }
  return { values, rest };
}

/** A word as the shell reads it; undefined if it has more than quotes, `~` and variables. */
export function expandWord(word: string, values: Environment): string | undefined {
  let isPlain = WORD.exec(word)?.[0] === word && !/^~[^/]/.test(word);
  const expand = (text: string): string =>
    text.replace(QUOTED_PART, (_, escaped, bare, braced, fallback = "") => {
      if (escaped !== undefined) return escaped.replace("\n", "");
      isPlain &&= (bare ?? braced) !== undefined;
      return values[bare ?? braced] || expand(fallback);
    });
  const expanded = word
    .replace(/^~/, () => "$HOME")
    .replace(
      PART,
      (text, single, double, escaped) =>
        single ?? escaped?.replace("\n", "") ?? expand(double ?? text),
    );
  return isPlain ? expanded : undefined;
}

/** Commands that end a script, or that can set a variable which the script does not name. */
const SETS_ANYTHING =
  /(?:^|[\s;&|({])(?:\.|source|eval|exit|return|read|set|alias|trap|(?:export|unset|readonly|declare|typeset)(?![ \t]+\w+[=\s]))(?=[\s;]|$)|\bIFS\b/m;

/** Whether shell code may change a variable. */
export function maySet(code: string, name: string): boolean {
  const commands = code.replace(/^[ \t]*#.*/gm, "");
  return SETS_ANYTHING.test(commands) || new RegExp(`\\b${name}\\b`).test(commands);
}
