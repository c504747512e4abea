import type { Ledger } from "../ledger/ledger.js";
import { type Hunk, Hunks } from "../text/hunks.js";
import { loadBytes } from "./blob-store.js";
import { type Comparison, maskedText } from "./compare.js";

/** `all` and `none` answer for the rest of the file, and `quit` says no to all that is left. */
export type HunkAnswer = "yes" | "no" | "all" | "none" | "split" | "quit";

export interface HunkQuestion {
  /** The file's comparison. Its `patch` holds only the hunk in question. */
  readonly comparison: Comparison;
  /** Set where the file can only be taken whole. */
  readonly isWhole: boolean;
  readonly position: number;
  readonly count: number;
  readonly canSplit: boolean;
}

export type AskHunk = (question: HunkQuestion) => HunkAnswer;

/** What the user has chosen of one file. */
export type HunkChoice =
  | { readonly type: "nothing" }
  | { readonly type: "whole" }
  | {
      readonly type: "hunks";
      readonly hunks: Hunks;
      readonly chosen: readonly Hunk[];
      readonly isAll: boolean;
    };

const NOTHING: HunkChoice = { type: "nothing" };

/** Asks about the differences of one file after another, hunk by hunk, until the user quits. */
export class HunkChooser {
  #hasQuit = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly ask: AskHunk,
    private readonly reveal: boolean | undefined,
  ) {}

  /** Asks about each hunk, or about the whole file if it has no lines to show. */
  async chooseHunks(comparison: Comparison): Promise<HunkChoice> {
    const { path, from, to, patch, secret } = comparison;
    const [a, b] = [from.snapshot, to.snapshot];
    if (this.#hasQuit || patch === "" || a.kind !== "file" || b.kind !== "file") {
      return this.chooseWhole(comparison);
    }
    const { ledger, reveal } = this;
    const hunks = new Hunks(await loadBytes(ledger, a), await loadBytes(ledger, b));
    const old =
      (await maskedText(ledger, path, a, hunks.before, { secret, reveal }))?.split("\n") ?? [];
    const now =
      (await maskedText(ledger, path, b, hunks.after, { secret, reveal }))?.split("\n") ?? [];

    const open = [...hunks.all];
    const chosen: Hunk[] = [];
    let position = 1;
    for (let hunk = open[0]; hunk; hunk = open[position - 1]) {
      const parts = hunks.split(hunk);
      const answer = this.#ask({
        comparison: { ...comparison, patch: hunks.format(hunk, old, now), crlf: false },
        isWhole: false,
        position,
        count: open.length,
        canSplit: parts.length > 1,
      });
      if (answer === "split") open.splice(position - 1, 1, ...parts);
      else if (answer === "yes") chosen.push(hunk);
      else if (answer === "all") chosen.push(...open.slice(position - 1));
      if (answer === "yes" || answer === "no") position++;
      else if (answer !== "split") break;
    }
    if (chosen.length === 0) return NOTHING;
    return { type: "hunks", hunks, chosen, isAll: chosen.length === open.length };
  }

  chooseWhole(comparison: Comparison): HunkChoice {
    const answer = this.#ask({ comparison, isWhole: true, position: 1, count: 1, canSplit: false });
    return answer === "yes" || answer === "all" ? { type: "whole" } : NOTHING;
  }

  #ask(question: HunkQuestion): HunkAnswer {
    const answer = this.#hasQuit ? "quit" : this.ask(question);
    this.#hasQuit = answer === "quit";
    return answer;
  }
}
