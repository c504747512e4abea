import type { SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { encodeText } from "../../text/encoding.js";
import { maySet } from "./assignments.js";
import type { Rcrc, Setting, Settings } from "./rcrc.js";

const BLOCK_END = /\b(?:fi|esac|done)\b|^\s*[})]/m;

/** An rcrc with words added to its lists, or taken out. The rest of its text stays as it is. */
export class RcrcDraft {
  #text: string;

  constructor(
    private readonly repo: Repo,
    private readonly rcrc: Rcrc,
    public settings: Settings,
  ) {
    this.#text = rcrc.text;
  }

  get path(): Path | undefined {
    return this.rcrc.path;
  }

  add(name: Setting, word: string): void {
    if (this.settings[name].includes(word)) return;
    this.#requireOwn(`add "${word}" to ${name}`);
    const text = this.#text;
    const line = this.#lastLine(name);
    if (line) {
      this.#text =
        text.slice(0, line.end) + (line.words ? ` ${word}` : word) + text.slice(line.end);
    } else {
      // The new line keeps the words that an earlier line, or a sourced file, may have set.
      const mayBeSet = new RegExp(`\\b${name}\\b|^\\s*(?:\\.|source)\\s`, "m").test(text);
      const words = mayBeSet ? `$${name} ${word}` : word;
      this.#text = `${text.replace(/[^\n]$/, "$&\n")}${name}="${words}"\n`;
    }
    this.settings = { ...this.settings, [name]: [...this.settings[name], word] };
  }

  remove(name: Setting, word: string): void {
    if (!this.settings[name].includes(word)) return;
    const task = `take "${word}" out of ${name}`;
    this.#requireOwn(task);
    const line = this.#lastLine(name);
    const parts = line?.words.split(/(?<=\S)(?=\s)/) ?? [];
    const kept = parts.filter((part) => part.trim() !== word);
    if (!line || kept.length === parts.length)
      throw this.#byHand(task, "is written in a way that dot cannot edit");
    const words = kept.join("").replace(/^ /, "");
    const start = line.end - line.words.length;
    this.#text = this.#text.slice(0, start) + words + this.#text.slice(line.end);
    this.settings = { ...this.settings, [name]: this.settings[name].filter((it) => it !== word) };
  }

  edits(): SourceEdit[] {
    const { path, text, format } = this.rcrc;
    return path && text !== this.#text ? [{ path, bytes: encodeText(this.#text, format) }] : [];
  }

  /** The words of `NAME="…"`, if that is sure to have the last say on the variable. */
  #lastLine(name: Setting): { words: string; end: number } | undefined {
    const lines = new RegExp(`^(?:export +)?${name}="([^"]*)(?=")`, "gm");
    const last = [...this.#text.matchAll(lines)].at(-1);
    if (!last) return undefined;
    const end = last.index + last[0].length;
    const after = this.#text.slice(end + 1);
    const isLast = /^(?:\s|$)/.test(after) && !maySet(after, name);
    // Other code that follows it may be the end of a branch which this host does not take.
    const isUnconditional = this.rcrc.rest === "" || !BLOCK_END.test(after);
    return isLast && isUnconditional && !/[`(]/.test(last[0])
      ? { words: last[1] ?? "", end }
      : undefined;
  }

  /** A setting in any other file would not reach the other hosts along with the sources. */
  #requireOwn(task: string): void {
    const { path } = this.rcrc;
    if (path && isWithin(path, this.repo.path)) return;
    if (path) throw this.#byHand(task, `is no file of the repo ${this.repo.name}`);
    const hint = `${task} in a new ~/.rcrc, track that file, and try again`;
    throw new DotError("unsupported", `the repo ${this.repo.name} has no rcrc`, hint);
  }

  #byHand(task: string, why: string): DotError {
    const message = `this needs a change to ${this.rcrc.path}, which ${why}`;
    return new DotError("unsupported", message, `${task} there, and try again`);
  }
}
