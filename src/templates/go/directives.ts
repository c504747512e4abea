import { splitLines } from "../../text/lines.js";
import { ENCODINGS, type Encoding } from "./encodings.js";
import { GoTemplateError } from "./errors.js";
import type { GoTemplateOptions } from "./options.js";
import { unquote } from "./syntax/literals.js";

export const DIRECTIVE_MARK = "chezmoi:template:";

/** What a template's directives can set. */
export interface Settings
  extends Pick<GoTemplateOptions, "missingKey" | "leftDelimiter" | "rightDelimiter"> {
  readonly encoding?: Encoding;
  readonly formatIndent?: string;
  readonly lineEnding?: string | undefined;
}

/** A line that holds a directive, and so is removed before the template is parsed. */
export interface Directive {
  /** The number of other lines before it. */
  readonly after: number;
  readonly line: string;
}

export function splitDirectives(source: string): { text: string; directives: Directive[] } {
  if (!source.includes(DIRECTIVE_MARK)) return { text: source, directives: [] };
  const kept: string[] = [];
  const directives: Directive[] = [];
  for (const line of splitLines(source)) {
    if (line.includes(DIRECTIVE_MARK)) directives.push({ after: kept.length, line });
    else kept.push(line);
  }
  return { text: kept.join(""), directives };
}

const PAIR = /(?<![^\t\n\f\r "])([^\t\n\f\r ]+)=("[^"]*"|[^\t\n\f\r ]+)/g;

/** As in chezmoi, an unknown key sets nothing. */
export function settingsOf({ line }: Directive): Settings {
  const pairs = line.slice(line.indexOf(DIRECTIVE_MARK) + DIRECTIVE_MARK.length).matchAll(PAIR);
  const settings: Settings = {};
  for (const [, key = "", written = ""] of pairs)
    Object.assign(settings, KEYS.get(key)?.(unquote(written) ?? written, written));
  return settings;
}

type ReadSetting = (value: string, written: string) => Settings;

const MISSING_KEYS = new Map(
  (["error", "zero", "invalid", "default"] as const).map((it) => [it, it]),
);

const LINE_ENDINGS = new Map([
  ["crlf", "\r\n"],
  ["lf", "\n"],
  ["native", "\n"],
]);

const KEYS: ReadonlyMap<string, ReadSetting> = new Map<string, ReadSetting>([
  ["encoding", (value) => ({ encoding: oneOf(ENCODINGS, "encoding", value) })],
  ["format-indent", (formatIndent) => ({ formatIndent })],
  ["format-indent-width", readIndentWidth],
  ["left-delimiter", (leftDelimiter) => ({ leftDelimiter })],
  ["right-delimiter", (rightDelimiter) => ({ rightDelimiter })],
  ["line-ending", readLineEnding],
  ["line-endings", readLineEnding],
  ["missing-key", (value) => ({ missingKey: oneOf(MISSING_KEYS, "missing-key", value) })],
]);

function oneOf<Value>(choices: ReadonlyMap<string, Value>, key: string, name: string): Value {
  const value = choices.get(name);
  if (value !== undefined) return value;
  throw invalid(key, `use one of ${[...choices.keys()].join(", ")}`);
}

function readIndentWidth(value: string): Settings {
  if (/^\+?\d{1,4}$/.test(value)) return { formatIndent: " ".repeat(Number(value)) };
  throw invalid("format-indent-width", "give a number of spaces");
}

/** chezmoi takes any other value, even a quoted `"crlf"`, as the line ending itself. */
function readLineEnding(value: string, written: string): Settings {
  const lineEnding = LINE_ENDINGS.get(written) ?? value;
  // chezmoi would read a `$` as a reference to a group of its regular expression.
  if (/^[^$]{0,4}$/.test(lineEnding)) return { lineEnding };
  throw invalid("line-ending", "use lf or crlf");
}

function invalid(key: string, hint: string): GoTemplateError {
  return new GoTemplateError(`the directive's ${key} is not valid`, hint);
}
