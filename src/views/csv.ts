import { stringify } from "csv-stringify/sync";
import { printable } from "./format.js";
import type { Screen } from "./output.js";

/**
 * A cell that a spreadsheet would run as a formula gets a leading apostrophe, and stays text. A
 * file or a pipe gets the cells' exact characters; on a terminal, control characters are spelled
 * out.
 */
export function csv(
  screen: Screen,
  header: readonly string[],
  rows: readonly (readonly unknown[])[],
): string {
  const cast = screen.isPiped ? {} : { string: printable };
  return stringify([header, ...rows], { escape_formulas: true, cast });
}
