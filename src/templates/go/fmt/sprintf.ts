import { typeName } from "../types.js";
import type { GoValue } from "../values.js";
import { Printer } from "./printer.js";
import type { Spec } from "./verbs.js";

/** Go's own limit on a width, a precision and an argument's number. */
const MAX_NUMBER = 1_000_000;

/** Go's `fmt.Sprintf`. As in Go, a mistake in the format shows in the text, as `%!…`. */
export function sprintf(format: string, args: readonly GoValue[]): string {
  return new FormatReader(format, args).read();
}

class FormatReader {
  readonly #printer = new Printer();
  #at = 0;
  #nextArgument = 0;
  #isReordered = false;
  #isAfterIndex = false;
  #hasBadIndex = false;

  constructor(
    private readonly format: string,
    private readonly args: readonly GoValue[],
  ) {}

  read(): string {
    while (this.#at < this.format.length) {
      const percent = this.format.indexOf("%", this.#at);
      this.#printer.write(this.format.slice(this.#at, percent < 0 ? undefined : percent));
      if (percent < 0) break;
      this.#at = percent + 1;
      this.#print(this.#spec());
    }
    if (!this.#isReordered) this.#printExtra(this.args.slice(this.#nextArgument));
    return this.#printer.text;
  }

  #print(spec: Spec): void {
    const { verb } = spec;
    if (verb === "") this.#printer.write("%!(NOVERB)");
    else if (verb === "%") this.#printer.write("%");
    else if (this.#hasBadIndex) this.#printer.write(`%!${verb}(BADINDEX)`);
    else if (this.#nextArgument >= this.args.length) this.#printer.write(`%!${verb}(MISSING)`);
    else this.#printer.print(this.args[this.#nextArgument++], spec);
  }

  #printExtra(extra: readonly GoValue[]): void {
    for (const [index, value] of extra.entries()) {
      this.#printer.write(index === 0 ? "%!(EXTRA " : ", ");
      if (value !== null && value !== undefined) this.#printer.write(`${typeName(value)}=`);
      this.#printer.print(value, { verb: "v" });
    }
    if (extra.length > 0) this.#printer.write(")");
  }

  #spec(): Spec {
    const flags = this.#takeAll(/[-+# 0]*/y);
    const [minus, plus, sharp, space, zero] = [..."-+# 0"].map((flag) => flags.includes(flag));
    const spec: Spec = { verb: "", minus, plus, sharp, space, zero };
    this.#hasBadIndex = false;
    this.#width(spec);
    if (this.#at + 1 < this.format.length && this.#take(".")) this.#precision(spec);
    if (!this.#isAfterIndex) this.#index();
    const [verb = ""] = this.format.slice(this.#at, this.#at + 2);
    this.#at += verb.length;
    if (verb !== "v" && verb !== "w") return { ...spec, verb: verb.replace(/\p{Cs}/u, "\ufffd") };
    return { ...spec, verb, sharp: false, plus: false, asSource: sharp, withNames: plus };
  }

  #width(spec: Spec): void {
    this.#index();
    if (this.#take("*")) {
      const width = this.#numberArgument();
      if (width === undefined) this.#printer.write("%!(BADWIDTH)");
      else Object.assign(spec, { width: Math.abs(width) }, width < 0 && { minus: true });
    } else {
      spec.width = this.#number();
      if (this.#isAfterIndex && spec.width !== undefined) this.#hasBadIndex = true;
    }
  }

  #precision(spec: Spec): void {
    if (this.#isAfterIndex) this.#hasBadIndex = true;
    this.#index();
    const precision = this.#take("*") ? (this.#numberArgument() ?? -1) : (this.#number() ?? 0);
    if (precision < 0) this.#printer.write("%!(BADPREC)");
    else spec.precision = precision;
  }

  /** Reads the `[2]` that chooses an argument. */
  #index(): void {
    this.#isAfterIndex = false;
    if (!this.#take("[")) return;
    this.#isReordered = true;
    const close = this.#at + 2 > this.format.length ? -1 : this.format.indexOf("]", this.#at);
    const written = close < 0 ? "" : this.format.slice(this.#at, close);
    if (close >= 0) this.#at = close + 1;
    this.#isAfterIndex = /^\d+$/.test(written) && !isTooLarge(written);
    const index = Number(written) - 1;
    if (this.#isAfterIndex && index >= 0 && index < this.args.length) this.#nextArgument = index;
    else this.#hasBadIndex = true;
  }

  #number(): number | undefined {
    const digits = this.#takeAll(/\d*/y);
    if (!isTooLarge(digits)) return digits === "" ? undefined : Number(digits);
    this.#at = this.format.length;
    return undefined;
  }

  #numberArgument(): number | undefined {
    this.#isAfterIndex = false;
    if (this.#nextArgument >= this.args.length) return undefined;
    const value = this.args[this.#nextArgument++];
    const fits = typeof value === "bigint" && Math.abs(Number(value)) <= MAX_NUMBER;
    return fits ? Number(value) : undefined;
  }

  #take(character: string): boolean {
    if (this.format[this.#at] !== character) return false;
    this.#at++;
    return true;
  }

  #takeAll(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const [text = ""] = pattern.exec(this.format) ?? [];
    this.#at += text.length;
    return text;
  }
}

/** Go checks the limit before it reads the last digit. */
function isTooLarge(digits: string): boolean {
  return Number(digits.slice(0, -1)) > MAX_NUMBER;
}
