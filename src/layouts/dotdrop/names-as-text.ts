import { DotError } from "../../model/errors.js";
import { quote } from "./command-line.js";
import type { TemplateVariables } from "./jinja.js";

/** The ASCII characters that can mean something to the shell, or to `{0}`. */
const SPECIAL = /[^\w@%+=:,./\u0080-\uffff-]/g;

/** While a command is rendered, a private-use character from here on stands for each of them. */
const FIRST_MARK = 0x10ff00;
const MARK = /[\u{10ff00}-\u{10ff7f}]/gu;
const TOKEN = /\\[^\u{10ff00}-\u{10ff7f}]|\$\(|./gsu;

/** The variables that hold the name of a file. */
const NAMES = /^_dot(?:file_(?:abs_src|abs_dst|key)|drop_(?:cfgpath|dotpath|workdir))$/;

export function isPlainName(name: string): boolean {
  return name.search(SPECIAL) < 0;
}

/** A name that needs no quotes. It keeps its extension, by which some programs choose a format. */
export function plainName(name: string): string {
  return name.replace(SPECIAL, "_");
}

/** Renders a command so that the shell reads no character of a file's name as syntax. */
export function withNamesAsText(
  scope: TemplateVariables,
  where: string,
  render: (scope: TemplateVariables) => string,
): string {
  const used = new Set<string>();
  const marking = Object.entries(scope)
    .filter(([name]) => NAMES.test(name))
    .map(([name, get]) => {
      const mark = (character: string): string => {
        used.add(character);
        return String.fromCodePoint(FIRST_MARK + character.charCodeAt(0));
      };
      return [name, () => String(get()).replace(SPECIAL, mark)];
    });
  const marked = render({ ...scope, ...Object.fromEntries(marking) });
  if (used.size === 0) return marked;
  const literal = render(scope);
  if (marked.replace(MARK, characterOf) === literal) return withVariables(marked);
  // The template has processed the name, perhaps to quote it. That is safe if its only special
  // character is a space.
  if (used.size === 1 && used.has(" ")) return literal;
  throw new DotError(
    "bad-action",
    `${where}: the command works on a file name that holds ${[...used].join("")}, which the shell could run`,
    'rename the file, or use "$DOT_TARGET" or "$DOT_SOURCE" in an action',
  );
}

/**
 * Replaces each mark with a shell variable, quoted as its place needs. The shell never reads a
 * variable's value as syntax, so quotes that are misread here can garble a name, but not run it.
 */
function withVariables(marked: string): string {
  const assignments = new Set<string>();
  const open: string[] = [];
  const command = marked.replace(TOKEN, (token, at: number) => {
    const inside = open.at(-1);
    if (token.search(MARK) < 0) {
      follow(open, token, marked[at - 1] ?? " ");
      return token;
    }
    const character = characterOf(token);
    const variable = `dot_character_${character.charCodeAt(0)}`;
    assignments.add(`${variable}=${quote(character)}; `);
    if (inside === '"') return `\${${variable}}`;
    return inside === "'" ? `'"\${${variable}}"'` : `"\${${variable}}"`;
  });
  return [...assignments].join("") + command;
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "$(": ")", "#": "\n" };

/**
 * Updates `open`, the list of what must still be closed: quotes, parentheses and a comment's line.
 */
function follow(open: string[], token: string, previous: string): void {
  const inside = open.at(-1);
  // In single quotes and comments, a backslash escapes nothing.
  if (inside === "'" || inside === "\n") {
    if (token.endsWith(inside)) open.pop();
  } else if (token === inside) {
    open.pop();
  } else if (token === "$(" || token === "`") {
    open.push(CLOSERS[token] ?? token);
  } else if (inside !== '"' && (/^['"(]$/.test(token) || (token === "#" && /\s/.test(previous)))) {
    open.push(CLOSERS[token] ?? token);
  }
}

function characterOf(mark: string): string {
  return String.fromCharCode((mark.codePointAt(0) ?? FIRST_MARK) - FIRST_MARK);
}
