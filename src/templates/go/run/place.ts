import type { Source } from "../source.js";

/** Where a render has got to, in the main template and in the one that is running. */
export class Place {
  #mainAt = 0;
  #source: Source;
  #at = 0;
  /** Set for a directive, which has no offset in the text. */
  #line: number | undefined;

  constructor(private readonly main: Source) {
    this.#source = main;
  }

  visit(source: Source, at: number): void {
    if (source === this.main) this.#mainAt = at;
    this.#source = source;
    this.#at = at;
    this.#line = undefined;
  }

  visitLine(source: Source, line: number): void {
    this.#source = source;
    this.#line = line;
  }

  toString(): string {
    const line = `line ${this.#line ?? this.#source.lineAt(this.#at)}`;
    if (this.#source === this.main) return line;
    return `line ${this.main.lineAt(this.#mainAt)}: in ${this.#source.name}, ${line}`;
  }
}
