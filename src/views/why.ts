import type { Entry } from "../model/entry.js";
import { formatMode } from "../model/mode.js";
import type { Part } from "../model/part.js";
import type { Explanation } from "../workflows/why.js";
import { paint, STATE_COLOURS } from "./colour.js";
import { describeFinding } from "./detail.js";
import { printable } from "./format.js";
import { suggestionsFor } from "./suggestions.js";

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
    ["made by", entry && describeOrigin(entry)],
    ["manages", entry?.part && describePart(entry.part)],
    ["mode", entry?.mode === undefined ? undefined : formatMode(entry.mode)],
    ["profile", entry?.profile ? `${profile}, with the variant for ${entry.profile}` : profile],
    ...layers
      .slice(1)
      .map(
        (loser) =>
          [
            loser.part?.type === "blocks" && entry?.part?.type === "blocks" ? "and" : "shadows",
            `${loser.repo}: ${loser.source ?? describeOrigin(loser) ?? "an entry of its manifest"}`,
          ] as const,
      ),
    ...suggestionsFor(finding).map(
      ([command, effect]) => ["next", `${command}: ${effect}`] as const,
    ),
    ["next", problem?.hint],
  ];
  const detail = state === "ok" ? "" : `, ${printable(describeFinding(finding))}`;
  return [
    paint("bold", printable(path)),
    `  state    ${paint(STATE_COLOURS[state], state)}${detail}`,
    ...rows.flatMap(([label, value]) => (value ? `  ${label.padEnd(7)}  ${printable(value)}` : [])),
  ].join("\n");
}

function describePart(part: Part): string {
  switch (part.type) {
    case "blocks":
      return "only its marked blocks";
    case "volatile":
      return "all but its volatile lines";
    case "create-only":
      return "only that it exists";
    case "scripted":
      return "what its script changes";
    case "keys": {
      const owned = {
        some: "only the keys that its source has",
        all: "its keys, in any order",
        bytes: "all of it",
      }[part.owns];
      return `${owned}${part.local.length > 0 ? `, but not ${part.local.join(", ")}` : ""}, as ${part.format}`;
    }
  }
}

function describeOrigin({ origin, method, linkedDirectory }: Entry): string | undefined {
  switch (origin.type) {
    case "file":
      return linkedDirectory ? `the link at ${linkedDirectory}` : method;
    case "git":
      return "git, whose work tree holds it";
    case "directory":
      return "one symlink for the whole directory";
    case "link":
      return `a link to ${origin.to}`;
    case "concat":
      return `joining ${origin.pattern}`;
    case "download":
      return `downloading ${origin.url}`;
    case "generated":
      if (origin.isLink) return "a link to what its source names";
      if (origin.template) return "decrypting and rendering a template";
      return {
        template: "rendering a template",
        encrypted: "decrypting",
        concat: "joining fragments",
        blocks: "marking each repo's block",
        transform: "a transformation",
      }[origin.by];
    case "unknown":
      return undefined;
  }
}
