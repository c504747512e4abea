import type { RepoEditor } from "../../layouts/layout.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Change } from "../../model/plan.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { configChanges } from "./source-edits.js";

/** The editors of the repos that one operation changes, each opened once. */
export class Editors {
  readonly #open = new Map<string, RepoEditor>();

  constructor(private readonly wanted: Wanted) {}

  /** Throws for a repo that is not there. */
  async of(name: string): Promise<RepoEditor> {
    const known = this.#open.get(name);
    if (known) return known;
    const { open, lost } = this.wanted;
    const reading = open.find(({ repo }) => repo.name === name)?.reading;
    if (!reading) {
      const problem = lost.find(({ repo }) => repo.name === name)?.problem;
      throw problem ? DotError.from(problem) : new Error(`there is no repo ${name}`);
    }
    const editor = await reading.edit();
    this.#open.set(name, editor);
    return editor;
  }

  stillUse(source: Path): boolean {
    return [...this.#open.values()].some((editor) => editor.stillUses?.(source));
  }

  changes(session: Session): Change[] {
    return [...this.#open.values()].flatMap((editor) => configChanges(session, editor));
  }
}
