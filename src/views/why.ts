import type { Entry } from "../model/entry.js";
import { formatMode } from "../model/mode.js";
import type { Explanation } from "../workflows/inspect/why.js";
import { paint, STATE_COLOURS } from "./colour.js";
import { curesOf, detailOf } from "./detail.js";
import { printable } from "./words.js";

export function whyJson({ finding, row, profile, layers }: Explanation): object {
  const described = layers.map(({ repo, source, profile }) => ({
    repo,
    source,
    profile: profile ?? null,
  }));
  return {
    ...row,
    profile,
    layers: described,
    shadows: described.slice(1),
    error: finding.problem,
  };
}

export function whyText({ finding, profile, layers }: Explanation): string {
  const { path, state, repo, entry, base, problem } = finding;
  const rows: (readonly [string, string | null | undefined])[] = [
    ["repo", repo],
    ["source", entry ? entry.source : base?.source],
    ["made by", entry && recipeOf(entry)],
    ["mode", entry?.mode === undefined ? undefined : formatMode(entry.mode)],
    ["profile", entry?.profile ? `${profile}, with the variant for ${entry.profile}` : profile],
    ...layers
      .slice(1)
      .map((loser) => ["shadows", `${loser.repo}: ${loser.source ?? recipeOf(loser)}`] as const),
    ...curesOf(finding).map(([command, effect]) => ["next", `${command}: ${effect}`] as const),
    ["next", problem?.hint],
  ];
  const detail = state === "ok" ? "" : `, ${printable(detailOf(finding))}`;
  return [
    paint("bold", printable(path)),
    `  state    ${paint(STATE_COLOURS[state], state)}${detail}`,
    ...rows.flatMap(([label, value]) => (value ? `  ${label.padEnd(7)}  ${printable(value)}` : [])),
  ].join("\n");
}

function recipeOf({ origin, method, via }: Entry): string | undefined {
  switch (origin.type) {
    case "file":
      return via ? `the link at ${via}` : method;
    case "directory":
      return "one symlink for the whole directory";
    case "link":
      return `a link to ${origin.to}`;
    case "concat":
      return `joining ${origin.pattern}`;
    case "generated":
      return {
        template: "rendering a template",
        encrypted: "decrypting",
        concat: "joining fragments",
        transform: "a transformation",
      }[origin.by];
    case "unknown":
      return undefined;
  }
}
