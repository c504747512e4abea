import type { RepoEditor } from "../../layouts/repo-editor.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Change } from "../../model/plan.js";
import type { Context } from "../context.js";
import type { OpenRepo } from "../wanted/open-repos.js";
import { openRepoNamed } from "../wanted/open-repos.js";
import type { Wanted } from "../wanted/wanted.js";
import { planConfigChanges, planMoves } from "./source-edits.js";

/** The editors of the repos that one operation changes, each opened once. */
export class RepoEditors {
  readonly #open = new Map<string, RepoEditor>();

  constructor(private readonly repos: Pick<Wanted, "open" | "lost">) {}

  /** A repo with its contents. Throws if the repo is missing. */
  repo(name: string): OpenRepo {
    const found = openRepoNamed(this.repos.open, name);
    if (found) return found;
    const lost = this.repos.lost.find(({ repo }) => repo.name === name);
    throw lost ? DotError.from(lost.problem) : new Error(`the repo ${name} was not read`);
  }

  async open(name: string): Promise<RepoEditor> {
    const editor = this.#open.get(name) ?? (await this.repo(name).contents.edit());
    this.#open.set(name, editor);
    return editor;
  }

  stillUse(source: Path): boolean {
    return [...this.#open.values()].some((editor) => editor.stillUses?.(source));
  }

  /** The editors' edits, except to the paths that the `planned` changes write themselves. */
  changes(
    context: Pick<Context, "ledger" | "inspector">,
    planned: readonly Change[] = [],
  ): Change[] {
    const taken = new Set(planned.flatMap(({ effects }) => effects.map(({ path }) => path)));
    const isFree = ({ effects }: Change): boolean => !effects.some(({ path }) => taken.has(path));
    return [...this.#open].flatMap(([name, editor]) => [
      ...planConfigChanges(context, editor, this.repo(name).contents.entries).filter(isFree),
      ...planMoves(
        context.inspector,
        editor.moves?.().filter(({ from }) => !taken.has(from)) ?? [],
      ),
    ]);
  }
}
