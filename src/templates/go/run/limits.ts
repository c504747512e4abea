import { GoTemplateError } from "../errors.js";
import { type GoValue, MAX_SIZE } from "../values.js";

const MAX_STEPS = 10_000_000;
const MAX_CALL_DEPTH = 250;
/** All that a template makes, including what it has dropped again. */
const MAX_TOTAL = 16 * MAX_SIZE;
const MAX_VALUE_DEPTH = 1000;

/** An item of a list or a map counts as this many characters. */
const ITEM_SIZE = 16;
const CHARACTERS_PER_STEP = 256;

/** The limits of one render. They are counted, so a template passes on every machine or on none. */
export class Limits {
  #steps = 0;
  #total = 0;
  #depth = 0;

  step(count = 1): void {
    this.#steps += count;
    if (this.#steps <= MAX_STEPS) return;
    throw new GoTemplateError("the template takes too many steps", "look for a very long loop");
  }

  /** Counts the work of reading so many characters. */
  read(size: number): void {
    this.step(size / CHARACTERS_PER_STEP);
  }

  allocate(size: number | bigint): void {
    if (size > MAX_SIZE) throw tooLarge("a value");
    if (size > 0) this.#use(Number(size));
  }

  /** Counts a value that was just made, but not what it contains. */
  made(value: GoValue): void {
    if (typeof value === "string") this.wrote(value.length, value.length, "a value");
    else if (Array.isArray(value)) this.#use(value.length * ITEM_SIZE);
    else if (value instanceof Map) this.#use(value.size * ITEM_SIZE);
  }

  wrote(added: number, length: number, what = "the output"): void {
    if (length > MAX_SIZE) throw tooLarge(what);
    this.#use(added);
  }

  /**
   * Counts all parts of a value that a function may go through. A list that holds one list twice, and
   * so on, takes little memory but has no end of parts.
   */
  readDeeply(whole: GoValue): void {
    let size = 0;
    const visit = (value: GoValue, depth: number): void => {
      size += ITEM_SIZE + (typeof value === "string" ? value.length : 0);
      if (size > MAX_SIZE) throw tooLarge("a value");
      if (!Array.isArray(value) && !(value instanceof Map)) return;
      if (depth > MAX_VALUE_DEPTH) {
        const hint = "look for a `set` that puts a map into itself";
        throw new GoTemplateError("a value is nested too deeply, or contains itself", hint);
      }
      for (const item of value.values()) visit(item, depth + 1);
    };
    visit(whole, 0);
    this.read(size);
  }

  nested<Result>(run: () => Result): Result {
    if (this.#depth >= MAX_CALL_DEPTH) {
      const message = `templates call each other more than ${MAX_CALL_DEPTH} deep`;
      throw new GoTemplateError(message, "look for a template that calls itself without end");
    }
    this.#depth++;
    try {
      return run();
    } finally {
      this.#depth--;
    }
  }

  #use(size: number): void {
    this.#total += size;
    if (this.#total > MAX_TOTAL) throw tooLarge("what the template makes");
  }
}

function tooLarge(what: string): GoTemplateError {
  const hint = "look for a loop or a count that makes too much text, or too long a list";
  return new GoTemplateError(`${what} is too large`, hint);
}
