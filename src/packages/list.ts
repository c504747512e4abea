import type { LineFormat } from "./line-formats.js";
import type { ListFile } from "./list-files.js";
import { byName, isWellFormed } from "./managers.js";
import type { Listed, ManagerName, Package } from "./package.js";

/** A list with every line as it was typed, so that writing it back changes only what must change. */
export interface List {
  readonly file: ListFile;
  readonly lines: readonly Line[];
  /** The format of new lines: the first of the file's formats that the list already uses. */
  readonly form: LineFormat;
}

export type Line = { readonly text: string } & (
  | { readonly type: "remark" }
  | { readonly type: "unreadable"; readonly number: number }
  | {
      readonly type: "package";
      readonly manager: ManagerName;
      readonly listed: Listed;
      readonly form: LineFormat;
    }
);

export type PackageLine = Extract<Line, { type: "package" }>;

const OPENS_BLOCK = /^\s*(?:(?:if|unless|case)\s|[^#]*\sdo(?:\s*\|[^|]*\|)?\s*$)/;
const CLOSES_BLOCK = /^\s*end\b/;
const WITHIN_BLOCK = /^\s*(?:else|elsif|when)\b/;

export function parseList(file: ListFile, text: string): List {
  const ruby = file.forms.some((form) => form.keywords);
  const lines: Line[] = [];
  let number = 1;
  let depth = 0;
  for (const statement of statements(text, ruby)) {
    const before = depth;
    if (ruby && OPENS_BLOCK.test(statement)) depth++;
    else if (depth > 0 && CLOSES_BLOCK.test(statement)) depth--;
    const isRemark =
      depth !== before ||
      (depth > 0 && WITHIN_BLOCK.test(statement)) ||
      /^\s*(?:#|$)/.test(statement) ||
      file.noise?.(statement, lines.length);
    lines.push(
      isRemark
        ? { type: "remark", text: statement }
        : (readLine(file, statement, depth > 0) ?? { type: "unreadable", text: statement, number }),
    );
    number += statement.split("\n").length;
  }
  const used = new Set(packageLines({ lines }).map(({ form }) => form));
  return { file, lines, form: file.forms.find((form) => used.has(form)) ?? file.forms[0] };
}

export function printList({ lines }: List): string {
  return lines.map(({ text }) => `${text}\n`).join("");
}

export function packageLines({ lines }: Pick<List, "lines">, manager?: ManagerName): PackageLine[] {
  return lines
    .filter((line) => line.type === "package")
    .filter((line) => manager === undefined || line.manager === manager);
}

/** Whether a list, in the form that it has now, can take a manager's packages. */
export function canHold(list: List, manager: ManagerName): boolean {
  return list.file.manager === manager || keywordOf(list.form, manager) !== undefined;
}

/** Puts each package in its alphabetical place, in the form that the list already uses. */
export function withPackages(list: List, manager: ManagerName, added: readonly Package[]): List {
  const { form } = list;
  const pending = added.toSorted(byName).map((listed): PackageLine => {
    const text = form.write(listed, keywordOf(form, manager));
    return { type: "package", text, manager, listed, form };
  });
  const anchors = new Set<Line>(
    packageLines(list, manager).filter(({ listed }) => !listed.conditional),
  );
  const lines: Line[] = [];
  for (const line of list.lines) {
    if (line.type === "package" && anchors.has(line)) {
      const later = pending.findIndex(({ listed }) => byName(listed, line.listed) > 0);
      const earlier = pending.splice(0, later < 0 ? pending.length : later);
      // A comment stays with the package below it, unless it heads the file.
      const comments = lines.findLastIndex(({ text }) => !text.startsWith("#")) + 1;
      lines.splice(comments === 0 ? lines.length : comments, 0, ...earlier);
    }
    lines.push(line);
    if (anchors.delete(line) && anchors.size === 0) lines.push(...pending.splice(0));
  }
  return { ...list, lines: [...lines, ...pending] };
}

/** The line with another version, if it names one. */
export function withVersion(line: PackageLine, version: string): PackageLine {
  const span = line.form.pattern.exec(line.text)?.indices?.groups?.version;
  if (!span) return line;
  const text = line.text.slice(0, span[0]) + version + line.text.slice(span[1]);
  return { ...line, text, listed: { ...line.listed, version } };
}

function readLine(file: ListFile, text: string, inBlock: boolean): PackageLine | undefined {
  for (const form of file.forms) {
    const { name, version, from, keyword = "", condition } = form.pattern.exec(text)?.groups ?? {};
    if (name === undefined) continue;
    const manager = form.keywords?.[keyword] ?? file.manager;
    const listed = { name, version, from, conditional: inBlock || condition !== undefined };
    if (isWellFormed(manager, listed)) return { type: "package", text, manager, listed, form };
  }
  return undefined;
}

/** A Brewfile's statement goes on after a comma or an open bracket, and up to a closing one. */
function statements(text: string, ruby: boolean): string[] {
  const found: string[] = [];
  for (const line of text === "" ? [] : text.replace(/(?:\r\n?|\n)$/, "").split(/\r\n?|\n/)) {
    const last = found.at(-1) ?? "";
    const goesOn = ruby && (/^[^#]*[,([{]\s*$/.test(last) || /^\s*[)\]}]/.test(line));
    found.push(goesOn && found.length > 0 ? `${found.pop()}\n${line}` : line);
  }
  return found;
}

function keywordOf({ keywords = {} }: LineFormat, manager: ManagerName): string | undefined {
  return Object.keys(keywords).find((keyword) => keywords[keyword] === manager);
}
