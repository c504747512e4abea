import { diffArrays } from "diff";

/** Beyond this many differing lines, aligning two texts takes too long. */
const LIMIT = { maxEditLength: 2000 } as const;

/**
 * Printing YAML evens out its spacing. Given how `typed` prints before and after an edit, this
 * makes that edit alone, and leaves every other line as it was typed.
 */
export function asTyped(typed: string, printed: string, edited: string): string {
  if (typed === printed) return edited;
  const before = lines(printed);
  const changes = diffArrays(before, lines(edited), LIMIT);
  const runs = alignedRuns(before, lines(typed));
  if (!changes || !runs) return edited;

  // What takes the place of each printed line; slot 0 is for what comes before the first.
  const slots: string[][] = [[]];
  for (const { value, added, removed } of changes) {
    if (added) slots.at(-1)?.push(...value);
    else for (const line of value) slots.push(removed ? [] : [line]);
  }
  let next = 1;
  const indents = new Indents();
  const result = runs.flatMap((run) => {
    const now = slots.slice(next, next + run.printed.length).flat();
    next += run.printed.length;
    const untouched = run.printed.every((line, index) => line === now[index]);
    indents.learn(run);
    const fresh = now.slice(untouched ? run.printed.length : 0).map((line) => indents.apply(line));
    return untouched ? [...run.typed, ...fresh] : fresh;
  });
  return `${[...(slots[0] ?? []), ...result].join("\n")}\n`;
}

/** Lines that say the same in both texts. Most runs are one line of each. */
interface Run {
  printed: string[];
  typed: string[];
}

/** How far each level of the printed text is indented in the typed one, at the present line. */
class Indents {
  #levels: { readonly printed: number; readonly typed: number }[] = [];

  learn(run: Run): void {
    const [printed, typed] = [run.printed, run.typed].map(
      ([line]) => /^ *(?=[^\s#])/.exec(line ?? "")?.[0].length,
    );
    if (printed === undefined || typed === undefined) return;
    this.#levels = [...this.#levels.filter((it) => it.printed < printed), { printed, typed }];
  }

  apply(line: string): string {
    const depth = line.search(/[^ ]/);
    const level = this.#levels.findLast(({ printed }) => printed <= depth);
    return level ? " ".repeat(level.typed) + line.slice(level.printed) : line;
  }
}

function alignedRuns(printed: string[], typed: string[]): Run[] | undefined {
  const bare = (line: string): string => line.replace(/\s/g, "");
  const changes = diffArrays(printed.map(bare), typed.map(bare), LIMIT);
  const rest: Run = { printed: [...printed], typed: [...typed] };
  let differing: Run | undefined;
  return changes?.flatMap(({ count, added, removed }): Run[] => {
    if (!added && !removed) {
      differing = undefined;
      const theirs = rest.typed.splice(0, count);
      const ours = rest.printed.splice(0, count);
      return ours.map((line, index) => ({ printed: [line], typed: [theirs[index] ?? line] }));
    }
    const started = differing === undefined;
    differing ??= { printed: [], typed: [] };
    const side = added ? "typed" : "printed";
    differing[side] = rest[side].splice(0, count);
    return started ? [differing] : [];
  });
}

function lines(text: string): string[] {
  return text.replace(/\n$/, "").split("\n");
}
