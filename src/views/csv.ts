import { stringify } from "csv-stringify/sync";
import { terminal } from "./terminal.js";
import { printable } from "./words.js";

/**
 * A cell that a spreadsheet would run as a formula gets a leading apostrophe, and stays text.
 * A file or a pipe gets the cells' very characters; on a terminal, control characters are spelled out.
 */
export function csv(
  header: readonly string[],
  rows: readonly (readonly unknown[])[],
  isForFile = false,
): string {
  const isExact = isForFile || terminal.isPiped();
  const cast = isExact ? {} : { string: printable };
  return stringify([header, ...rows], { escape_formulas: true, cast });
}
