import type { Result } from "../model/plan.js";
import type { Profiles } from "../workflows/profile.js";
import { printable } from "./format.js";
import type { Output } from "./output.js";
import { DRY_RUN_NOTE, resultJson } from "./result.js";
import { table } from "./table.js";

export function profilesOutput(listed: Profiles): Output {
  const rows = listed.profiles.map(({ name, active, repos }) => [
    name,
    active ? "yes" : "",
    repos.join(", ") || "none",
  ]);
  return {
    json: () => listed,
    text: (screen) => table(screen, ["PROFILE", "IN USE", "KNOWN TO"], rows),
  };
}

export function chosenOutput(profile: string, result: Result, dryRun: boolean): Output {
  const name = printable(profile);
  const text = (): string => {
    if (result.changes.length === 0) return `The profile is ${name} already.`;
    if (dryRun) return `The profile would be ${name}.\n${DRY_RUN_NOTE}`;
    return `The profile is now ${name}.\nNext: \`dot drift\` shows what that changes, and \`dot apply\` does it.`;
  };
  return { json: () => ({ ...resultJson(result), profile }), text };
}
