import { type ListedTarget, TARGET_TYPES, type TargetType } from "../../layouts/tool-view.js";
import { DotError } from "../../model/errors.js";

/** The values of `--include` and `--exclude`: types with commas between them. */
export interface TypeLists {
  readonly include?: string | undefined;
  readonly exclude?: string | undefined;
}

export type TypeFilter = (it: Pick<ListedTarget, "sourceTypes" | "targetTypes">) => boolean;

export function typeFilter({ include = "all", exclude = "none" }: TypeLists): TypeFilter {
  const [included, excluded] = [parseTypes(include), parseTypes(exclude)];
  const passes = (types: readonly TargetType[]): boolean =>
    types.some((it) => included.has(it)) && !types.some((it) => excluded.has(it));
  return ({ sourceTypes, targetTypes }) => passes(sourceTypes) && passes(targetTypes);
}

/** `no` before a type takes it out. A list that starts so takes it out of all types. */
function parseTypes(list: string): Set<TargetType> {
  const words = list === "none" ? [] : list.split(",").filter(Boolean);
  const types = new Set(words[0]?.startsWith("no") ? TARGET_TYPES : []);
  for (const word of words) {
    const name = word.replace(/^no/, "");
    const meant = TARGET_TYPES.filter((it) => it === name || name === "all");
    if (meant.length === 0) {
      const hint = `use all, none, or some of: ${TARGET_TYPES.join(", ")}`;
      throw new DotError("usage", `"${word}" is no type of target`, hint);
    }
    for (const type of meant) {
      if (word.startsWith("no")) types.delete(type);
      else types.add(type);
    }
  }
  return types;
}
