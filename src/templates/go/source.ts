import { type Directive, type Settings, settingsOf, splitDirectives } from "./directives.js";
import { UNCHANGED } from "./encodings.js";
import { fromBytes } from "./strings.js";
import type { Delimiters } from "./syntax/lexer.js";

/** The text of a template file, apart from its directives. */
export class Source {
  readonly text: string;
  readonly directives: readonly Directive[];

  constructor(
    readonly name: string,
    bytes: Buffer,
  ) {
    ({ text: this.text, directives: this.directives } = splitDirectives(fromBytes(bytes)));
  }

  /** The line of the file that an offset in `text` is on. */
  lineAt(at: number): number {
    const before = this.text.slice(0, at).split("\n").length - 1;
    return before + this.directives.filter(({ after }) => after <= before).length + 1;
  }

  /** `visit` gets each directive's line in the file, before that directive can throw. */
  settings(defaults: Settings, visit: (line: number) => void): Settings {
    const settings = { ...defaults };
    for (const [index, directive] of this.directives.entries()) {
      visit(directive.after + index + 1);
      Object.assign(settings, settingsOf(directive));
    }
    return settings;
  }
}

export function delimitersOf({ leftDelimiter, rightDelimiter }: Settings): Delimiters {
  return { left: leftDelimiter || "{{", right: rightDelimiter || "}}" };
}

export function withLineEnding(text: string, { lineEnding }: Settings): string {
  return lineEnding ? text.replace(/\r\n?|\n/g, lineEnding) : text;
}

export function encodeOutput(text: string, settings: Settings): Buffer {
  return (settings.encoding ?? UNCHANGED).encode(withLineEnding(text, settings));
}
