import { stringify } from "csv-stringify/sync";

/** A cell that a spreadsheet would run as a formula gets a leading apostrophe, and stays text. */
export function csv(header: readonly string[], rows: readonly (readonly unknown[])[]): string {
  return stringify([header, ...rows], { escape_formulas: true });
}
