import type { SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { exists } from "../../system/read.js";
import { fromBytes, toBytes } from "../../templates/go/strings.js";
import { splitLines } from "../../text/lines.js";
import { relativeTarget } from "../errors.js";
import type { IgnoreRule } from "../repo-editor.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { escapeGlob } from "./glob.js";
import { isIgnoredBy } from "./ignored.js";
import { type Pattern, parsePatterns, withoutComment } from "./patterns.js";

/** The `.chezmoiignore` at the top, with the rules that are added to it or taken out. */
export class IgnoreFile {
  readonly #path: Path;
  readonly #original: string;
  #text: string;
  #patterns: readonly Pattern[];

  constructor(private readonly chezmoi: ChezmoiRepo) {
    const plain = joinPath(chezmoi.root, ".chezmoiignore");
    const template = joinPath(chezmoi.root, ".chezmoiignore.tmpl");
    this.#path = exists(template) && !exists(plain) ? template : plain;
    this.#original = exists(this.#path) ? fromBytes(chezmoi.templates.read(this.#path)) : "";
    this.#text = this.#original;
    this.#patterns = chezmoi.tree.ignore;
  }

  ignores(target: Path): boolean {
    return isIgnoredBy(this.#patterns, this.chezmoi, target);
  }

  /** `directory` is the target for which a pattern holds. */
  set(rule: IgnoreRule, isIgnored: boolean, directory = this.chezmoi.destination): void {
    const { repo, destination } = this.chezmoi;
    const escaped = (path: Path): string =>
      escapeLine(escapeGlob(relativeTarget(repo, path, destination)));
    const line =
      rule.type === "path"
        ? escaped(rule.path)
        : fromGitignore(rule.pattern, directory === destination ? "" : `${escaped(directory)}/`);
    const [pattern] = parsePatterns(line, "", this.#path);
    if (!pattern) return;
    const isSame = ({ glob, isException }: Pattern): boolean =>
      glob === pattern.glob && isException === pattern.isException;
    if (!isIgnored) {
      const kept = splitLines(this.#text).filter((it) => !this.#spells(it, isSame));
      if (kept.join("") !== this.#text) this.#patterns = this.#patterns.filter((it) => !isSame(it));
      this.#text = kept.join("");
    } else if (!this.#patterns.some(isSame)) {
      this.#requireSameDefault(pattern);
      this.#text = appended(this.#text, line);
      this.#patterns = [...this.#patterns, pattern];
    }
  }

  edits(): SourceEdit[] {
    if (this.#text === this.#original) return [];
    return [{ path: this.#path, bytes: this.#text === "" ? null : toBytes(this.#text) }];
  }

  /** Whether a line of the template is just such a pattern. */
  #spells(line: string, test: (pattern: Pattern) => boolean): boolean {
    return !withoutComment(line).includes("{{") && parsePatterns(line, "", this.#path).some(test);
  }

  /** With nothing but `!` patterns chezmoi ignores all else, and one other pattern ends that. */
  #requireSameDefault(added: Pattern): void {
    const onlyExceptions = (all: readonly Pattern[]): boolean =>
      all.length > 0 && all.every(({ isException }) => isException);
    if (onlyExceptions(this.#patterns) === onlyExceptions([...this.#patterns, added])) return;
    throw new DotError(
      "bad-pattern",
      `chezmoi ignores all else while ${this.#path} has only patterns with "!", so this rule would change much more`,
      "edit that file by hand",
    );
  }
}

/** A last `-}}` would take the line break before the new line, so an empty comment keeps it. */
function appended(text: string, line: string): string {
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const ended = text === "" || text.endsWith("\n") ? text : text + end;
  return `${ended}${/-\}\}\s*$/.test(text) ? `{{ "" }}${end}` : ""}${line}${end}`;
}

/** Keeps a name from being read as a comment or an exception, and from being trimmed. */
function escapeLine(glob: string): string {
  return glob
    .replace(/^[!#\s]|(?<=\s)#/g, "\\$&")
    .replace(/\s$|\n/g, "?")
    .replace(/^\\(\s)/, "[$1]");
}

/** In gitignore's syntax, a pattern without a slash before its end matches at any depth. */
function fromGitignore(pattern: string, prefix: string): string {
  const [, not = "", glob = ""] = /^(!?)(.*?)\/?$/s.exec(pattern) ?? [];
  const anchored = glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`;
  return not + prefix + anchored.replace(/(?<!\\)[{}]|(?<=\s)#/g, "\\$&");
}
