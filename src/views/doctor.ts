import type { Checked, Diagnosis } from "../workflows/doctor/doctor.js";
import { paint } from "./colour.js";
import type { Output } from "./output.js";
import { count, printable, printableLines } from "./words.js";

const WIDTH = 13;

export function doctorOutput({ checks, repairs }: Diagnosis, dryRun: boolean): Output {
  const findings = checks.flatMap(({ check, ailments = [] }) =>
    ailments.map(({ message, hint }) => ({ check, message, hint })),
  );
  const verdict = findings.length === 0 ? "All is well." : `${count(findings.length, "problem")}.`;
  const mended = repairs.map((repair) => `${paint("green", "repair")}  ${printable(repair)}`);
  return {
    json: () => ({ ok: findings.length === 0, findings, repairs }),
    text: () =>
      [mended, checks.flatMap(linesOf), [dryRun ? "Dry run: nothing was changed." : verdict]]
        .flatMap((block) => (block.length > 0 ? block.join("\n") : []))
        .join("\n\n"),
    exit: findings.length > 0 ? 1 : 0,
  };
}

function linesOf({ check, ailments }: Checked): string[] {
  const name = check.padEnd(WIDTH);
  if (!ailments) return [name + paint("dim", "not checked")];
  if (ailments.length === 0) return [name + paint("green", "ok")];
  return ailments.flatMap(({ message, hint }) => [
    name + paint("red", printableLines(message)),
    `${"".padEnd(WIDTH)}hint: ${printable(hint)}`,
  ]);
}
