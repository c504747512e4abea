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
  const result = runs.flatMap((run) => {
    const now = slots.slice(next, next + run.printed.length).flat();
    next += run.printed.length;
    const untouched = run.printed.every((line, index) => line === now[index]);
    return untouched ? [...run.typed, ...now.slice(run.printed.length)] : now;
  });
  return `${[...(slots[0] ?? []), ...result].join("\n")}\n`;
}

/** Lines that say the same in both texts. Most runs are one line of each. */
interface Run {
  printed: string[];
  typed: string[];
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
