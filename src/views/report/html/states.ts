import type { State } from "../../../model/state.js";
import { html, type Markup } from "./markup.js";

interface Look {
  /** Tells the states apart without colour. */
  readonly glyph: string;
  readonly meaning: string;
  readonly suggestion: string | null;
}

export const LOOKS: Readonly<Record<State, Look>> = {
  error: { glyph: "!", meaning: "its state cannot be told", suggestion: "dot why" },
  conflict: { glyph: "≠", meaning: "the disk and the repo both changed", suggestion: "dot merge" },
  modified: { glyph: "↑", meaning: "edited on disk, not yet saved", suggestion: "dot save" },
  outdated: { glyph: "↓", meaning: "the repo has a newer version", suggestion: "dot apply" },
  new: { glyph: "+", meaning: "in the repo, not yet deployed", suggestion: "dot apply" },
  missing: { glyph: "−", meaning: "deployed once, now gone from disk", suggestion: "dot apply" },
  unlinked: { glyph: "↔", meaning: "right content, wrong kind of file", suggestion: "dot apply" },
  mode: { glyph: "#", meaning: "right content, wrong permissions", suggestion: "dot drift" },
  leftover: {
    glyph: "×",
    meaning: "on disk, but no repo wants it any more",
    suggestion: "dot clean",
  },
  orphan: { glyph: "?", meaning: "a file that nobody owns", suggestion: "dot track" },
  ok: { glyph: "✓", meaning: "the disk matches the repo", suggestion: null },
};

export function badge(state: State, label: string = state): Markup {
  const { glyph, meaning } = LOOKS[state];
  return html`<span class="badge ${state}" title="${meaning}"><i aria-hidden="true">${glyph}</i><span>${label}</span></span>`;
}
