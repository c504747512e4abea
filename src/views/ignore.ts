import type { ListedRule } from "../workflows/ignore.js";
import type { Output } from "./output.js";
import { table } from "./table.js";

export function rulesOutput(rules: readonly ListedRule[]): Output {
  const rows = rules.map(({ rule, directory, repo }) => [rule, directory, repo]);
  return {
    json: () => ({ rules }),
    text: (screen) =>
      rows.length > 0 ? table(screen, ["RULE", "IN", "REPO"], rows) : "There is no ignore rule.",
  };
}
