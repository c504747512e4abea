import type { Result } from "../../model/plan.js";
import type { ReportFile } from "../../workflows/report/write-file.js";
import { count, printable } from "../format.js";

export function writtenOutput(
  { path, operation }: ReportFile,
  entries: number,
  dryRun: boolean,
): { json(): Result; text(): string } {
  const done = `${dryRun ? "Would write" : "Wrote"} ${count(entries, "entry", "entries")} to ${printable(path)}.`;
  return {
    json: () => ({ operation, changes: [{ path, action: "write" }], skipped: [] }),
    text: () =>
      operation === null ? done : `${done} \`dot undo\` brings back the file that was there.`,
  };
}
