import { shortList } from "../model/short-list.js";
import { quoteName } from "./members.js";

const REASONS = {
  git: "git's own files are not unpacked",
  special: "devices and FIFOs are not unpacked",
  submodule: "submodules are not fetched",
  misencoded: "names that are not UTF-8 are not unpacked",
  hardlink: "hard links to skipped members are not unpacked",
} as const;

const NAMES_IN_A_NOTE = 3;

export type SkipReason = keyof typeof REASONS;

/** Collects what was left out of a download, for one note a reason. */
export class SkippedMembers {
  readonly #names = new Map<SkipReason, Set<string>>();

  add(reason: SkipReason, name: string): void {
    this.#names.set(reason, (this.#names.get(reason) ?? new Set<string>()).add(name));
  }

  notes(): string[] {
    return [...this.#names].map(([reason, names]) => {
      const shown = shortList([...names].map(quoteName), NAMES_IN_A_NOTE);
      return `skipped ${shown}: ${REASONS[reason]}`;
    });
  }
}
