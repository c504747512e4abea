import { trimSpace } from "../../../text/blank.js";
import type { GoMap } from "../values.js";
import { FormatError } from "./format-error.js";

const TOP_SECTION = "DEFAULT";

type Sections = ReadonlyMap<string, ReadonlyMap<string, string>>;

/**
 * Every value is a string. As in chezmoi, the section `a.b` is both at the top and in `a`, under its
 * whole name. Those copies double with each level, so `count` hears of each one.
 */
export function readIni(text: string, count: (size: number) => void): GoMap {
  const sections = new IniReader(text).sections();

  function withChildren(name: string): GoMap {
    const keys = sections.get(name) ?? new Map();
    count(sections.size + keys.size);
    const children = [...sections.keys()].filter((it) => it.startsWith(`${name}.`));
    return new Map([...children.map((it) => [it, withChildren(it)] as const), ...keys]);
  }

  const data: GoMap = new Map(sections.get(TOP_SECTION));
  for (const name of sections.keys()) if (name !== TOP_SECTION) data.set(name, withChildren(name));
  return data;
}

class IniReader {
  /** Each keeps its line break. */
  private readonly lines: readonly string[];
  private read = 0;

  constructor(text: string) {
    this.lines = text.replace(/^\ufeff/, "").split(/(?<=\n)/);
  }

  sections(): Sections {
    let section = new Map<string, string>();
    const sections = new Map([[TOP_SECTION, section]]);
    let unnamed = 0;
    while (this.read < this.lines.length) {
      const line = trimStart(this.nextLine());
      if (/^(?:[#;]|$)/.test(line)) continue;
      if (line.startsWith("[")) {
        const name = line.slice(1, Math.max(line.lastIndexOf("]"), 0));
        if (name === "") throw this.error("a section needs a name in brackets");
        section = sections.get(name) ?? new Map();
        sections.set(name, section);
        unnamed = 0;
      } else {
        const [key, rest] = this.splitKey(line);
        section.set(key === "-" ? `#${++unnamed}` : key, this.value(trimStart(rest)));
      }
    }
    return sections;
  }

  private splitKey(line: string): [key: string, rest: string] {
    const mark = openingMark(line, 6);
    const end = mark ? line.indexOf(mark, mark.length) : line.search(/[=:]/);
    const after = line.slice(end + mark.length);
    const key = trimSpace(line.slice(mark.length, Math.max(end, 0)));
    if (key === "" || !/[=:]/.test(after)) throw this.error("expected a key, and = or :");
    return [key, after.slice(after.search(/[=:]/) + 1)];
  }

  private value(rest: string): string {
    const mark = openingMark(rest, 3);
    if (mark) return this.quoted(rest.slice(mark.length), mark);
    const text = trimSpace(rest);
    if (text.endsWith("\\")) return this.continued(text);
    return trimSpace(text.replace(/[#;].*/s, "")).replace(/^'([^']*)'$/, "$1");
  }

  private quoted(start: string, mark: string): string {
    let [text, line] = ["", start];
    // After the first line, a backslash at the end goes on past a closing mark.
    const isLast = (): boolean =>
      line.includes(mark) && (text === "" || !trimSpace(line).endsWith("\\"));
    for (; !isLast(); line = this.nextLine()) {
      if (this.read >= this.lines.length) throw this.error(`a value has no closing ${mark}`);
      text += line;
    }
    const last = line.slice(0, line.lastIndexOf(mark));
    return mark === '"' && text === "" ? last.replaceAll('\\"', '"') : text + last;
  }

  private continued(start: string): string {
    let [text, line] = ["", start];
    for (; line.endsWith("\\"); line = trimSpace(this.nextLine())) text += line.slice(0, -1);
    return text + line;
  }

  private nextLine(): string {
    return this.lines[this.read++] ?? "";
  }

  private error(reason: string): FormatError {
    return new FormatError(reason, this.read);
  }
}

/** Three quotes count as one mark only in a text that is longer than `length`. */
function openingMark(text: string, length: number): string {
  return text.startsWith('"""') && text.length > length ? '"""' : (/^["`]/.exec(text)?.[0] ?? "");
}

function trimStart(text: string): string {
  return trimSpace(`${text}.`).slice(0, -1);
}
