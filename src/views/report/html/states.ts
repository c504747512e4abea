import type { State } from "../../../model/state.js";
import { html, type Markup } from "./markup.js";

interface Look {
  /** Tells the states apart without colour. */
  readonly glyph: string;
  readonly meaning: string;
  readonly cure: string | null;
}

export const LOOKS: Readonly<Record<State, Look>> = {
  error: { glyph: "!", meaning: "cannot be judged", cure: "dot why" },
  conflict: { glyph: "≠", meaning: "the disk and the repo both changed", cure: "dot merge" },
  modified: { glyph: "↑", meaning: "edited on disk, not yet saved", cure: "dot save" },
  outdated: { glyph: "↓", meaning: "the repo has a newer version", cure: "dot apply" },
  new: { glyph: "+", meaning: "in the repo, not yet deployed", cure: "dot apply" },
  missing: { glyph: "−", meaning: "deployed once, now gone from disk", cure: "dot apply" },
  unlinked: { glyph: "↔", meaning: "right content, wrong kind of file", cure: "dot apply" },
  mode: { glyph: "#", meaning: "right content, wrong permissions", cure: "dot drift" },
  leftover: { glyph: "×", meaning: "on disk, but no repo wants it any more", cure: "dot clean" },
  orphan: { glyph: "?", meaning: "a file that nobody owns", cure: "dot track" },
  ok: { glyph: "✓", meaning: "the disk matches the repo", cure: null },
};

export function badge(state: State, label: string = state): Markup {
  const { glyph, meaning } = LOOKS[state];
  return html`<span class="badge ${state}" title="${meaning}"><i aria-hidden="true">${glyph}</i><span>${label}</span></span>`;
}
