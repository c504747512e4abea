import type { CheckResult, Diagnosis } from "../workflows/doctor/doctor.js";
import { paint } from "./colour.js";
import { count, printable, printableLines } from "./format.js";
import type { Output } from "./output.js";
import { DRY_RUN_NOTE } from "./result.js";

const WIDTH = 13;

export function doctorOutput({ checks, repairs }: Diagnosis, dryRun: boolean): Output {
  const findings = checks.flatMap(({ check, issues = [] }) =>
    issues.map(({ message, hint }) => ({ check, message, hint })),
  );
  const verdict = findings.length === 0 ? "All is well." : `${count(findings.length, "problem")}.`;
  const repaired = repairs.map((repair) => `${paint("green", "repair")}  ${printable(repair)}`);
  return {
    json: () => ({ ok: findings.length === 0, findings, repairs }),
    text: () =>
      [repaired, checks.flatMap(checkLines), [dryRun ? DRY_RUN_NOTE : verdict]]
        .flatMap((block) => (block.length > 0 ? block.join("\n") : []))
        .join("\n\n"),
    exit: findings.length > 0 ? 1 : 0,
  };
}

function checkLines({ check, issues }: CheckResult): string[] {
  const name = check.padEnd(WIDTH);
  if (!issues) return [name + paint("dim", "not checked")];
  if (issues.length === 0) return [name + paint("green", "ok")];
  return issues.flatMap(({ message, hint }) => [
    name + paint("red", printableLines(message)),
    `${"".padEnd(WIDTH)}hint: ${printable(hint)}`,
  ]);
}
