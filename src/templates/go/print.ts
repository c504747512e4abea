import { Printer } from "./fmt/printer.js";
import type { GoValue } from "./values.js";

export { formatFloat } from "./fmt/float.js";
export { quote } from "./fmt/quote.js";
export { sprintf } from "./fmt/sprintf.js";

/** Go's `%v`. */
export function sprint(value: GoValue): string {
  if (typeof value === "string") return value;
  const printer = new Printer();
  printer.print(value, { verb: "v" });
  return printer.text;
}

/** Go's `fmt.Sprint`, which puts a space between two values if neither is a string. */
export function sprintAll(values: readonly GoValue[]): string {
  const printer = new Printer();
  for (const [index, value] of values.entries()) {
    if (index > 0 && typeof value !== "string" && typeof values[index - 1] !== "string")
      printer.write(" ");
    printer.print(value, { verb: "v" });
  }
  return printer.text;
}
