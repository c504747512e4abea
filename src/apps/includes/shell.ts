// Finds the files that a shell script sources, by reading it. Nothing is run, so a name that only a
// command can give is not found.

/** Each variable's possible values: a loop's variable has several. */
export type ShellVariables = Map<string, readonly string[]>;

const TOKEN =
  /#.*|[;&|\n]|(?:\\.|'[^'\n]*'|"(?:\\.|[^"\\\n])*"|\$\([^)\n]*\)|\$\{[^}\n]*\}|[^\s;&|'"\\])+/g;
const BEFORE_COMMAND =
  /^(?:then|do|else|if|!|\{|\(|and|or|builtin|command|export|local|typeset|declare|readonly|-\w+|\S*\))$/;
const SOURCE = /^\(?\\?(?:source|\.)$/;
/** The ways in which a script names its own directory. */
const OWN_DIRECTORY =
  /\$\(\s*dirname\s+"?\$\{?(?:0|BASH_SOURCE(?:\[0\])?)\}?"?\s*\)|\$\{0(?::[aAP])?:h\}|\$\{BASH_SOURCE(?:\[0\])?%\/\*\}|\$?\(status dirname\)/g;
const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::?[-=]([^}]*))?\})/;
const ZSH_FILES = [".zshenv", ".zprofile", ".zshrc", ".zlogin", ".zlogout"];
const MAX_VALUES = 100;

/** The paths and globs that a script sources. Its assignments are added to `variables`. */
export function sourcedBy(script: string, directory: string, variables: ShellVariables): string[] {
  variables.set("DOT_OWN_DIRECTORY", [directory]);
  const expand = (word: string): string[] => expandWord(word, variables);
  return commandsIn(script.replace(OWN_DIRECTORY, "$$DOT_OWN_DIRECTORY")).flatMap((words) => {
    const [first = "", ...rest] = words;
    const operands = rest.filter((word) => !word.startsWith("-"));
    if (SOURCE.test(first)) return expand(operands[0] ?? "");
    const [, assigned, value = ""] = /^(\w+)=(.*)$/s.exec(first) ?? [];
    const [name = "", ...values] = assigned ? [assigned, value] : operands;
    if (!assigned && first !== "for" && first !== "set" && first !== "setenv") return [];
    const all = (first === "for" ? values.slice(1) : values).flatMap(expand);
    variables.set(name, all);
    return name === "ZDOTDIR" ? all.flatMap((it) => ZSH_FILES.map((file) => `${it}/${file}`)) : [];
  });
}

/** The words of each simple command, from its name on. */
function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  // zsh's short loop, `for f (*.zsh) source $f`, is read as the usual one.
  const usual = script.replaceAll("\\\n", "").replace(/\bfor (\w+) \((\S+)\)/g, "for $1 in $2;");
  for (const token of usual.match(TOKEN) ?? []) {
    const words = commands.at(-1) ?? [];
    if (/^[#;&|\n]/.test(token)) commands.push([]);
    else if (words.length > 0 || token.includes("=") || !BEFORE_COMMAND.test(token))
      words.push(token);
  }
  return commands;
}

/** Gives nothing if the word has a variable that is not known. */
function expandWord(word: string, variables: ShellVariables): string[] {
  // A word may end in zsh's glob qualifiers.
  const bare = word.replace(/\([N.@D-]+\)$/, "").replace(/\\(.)|["']/g, "$1");
  const match = VARIABLE.exec(bare);
  if (!match) return bare === "" || /[$`]/.test(bare) ? [] : [bare];
  const [whole, name = match[2] ?? "", , fallback] = match;
  const known = variables.get(name) ?? [];
  const values = known.length === 0 && fallback ? expandWord(fallback, variables) : known;
  const [before, after] = [bare.slice(0, match.index), bare.slice(match.index + whole.length)];
  const ends = after === "" ? [""] : expandWord(after, variables);
  return values.flatMap((value) => ends.map((end) => before + value + end)).slice(0, MAX_VALUES);
}
