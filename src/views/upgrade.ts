import type { MovedPin, Upgraded } from "../workflows/upgrade.js";
import { count } from "./format.js";
import type { Output, Screen } from "./output.js";
import { resultJson, resultOutput } from "./result.js";
import { table } from "./table.js";

const SHOWN_DIGITS = 12;

export function upgradeOutput(upgraded: Upgraded, dryRun: boolean): Output {
  const { moved, leftovers } = upgraded;
  const output = resultOutput(upgraded, dryRun, "No download has changed.");
  const text = async (screen: Screen): Promise<string> =>
    [
      moved.length > 0 && (await table(screen, ["PATH", "FROM", "TO", "URL"], moved.map(toRow))),
      await output.text(screen),
      leftovers.length > 0 &&
        `\`dot clean\` deletes the ${count(leftovers.length, "file")} that the downloads no longer have.`,
    ]
      .filter(Boolean)
      .join("\n\n");
  return { ...output, json: () => ({ ...resultJson(upgraded), moved, leftovers }), text };
}

function toRow({ path, from, to, url }: MovedPin): string[] {
  return [path, from?.slice(0, SHOWN_DIGITS) ?? "none", to.slice(0, SHOWN_DIGITS), url];
}
