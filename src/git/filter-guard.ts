import { type Problem, toProblem } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import type { ManagedCheckout } from "./nested-checkouts.js";
import { filterBySignature, filterHint, storedFormProblem } from "./stored-forms.js";
import { readName } from "./working-tree.js";

/** Of the names to be committed, those that would bypass their filter, each with the reason. */
export function refusedByFilters(
  checkout: ManagedCheckout,
  names: readonly string[],
): Map<string, Problem> {
  const { top, filters, index } = checkout;
  const refused = new Map<string, Problem>();
  const refuse = (name: string, why: string, hint: string): void => {
    refused.set(name, { code: "filtered", message: `not committed: ${why}`, hint });
  };
  const filtered = filters.among(names);
  const added = names.filter((name) => !filtered.has(name) && !index.files.has(name));
  for (const [name, filter] of filtered) {
    const [bytes, item] = [readName(top, name), index.files.get(name)];
    if (bytes && !filters.isSetUp(filter)) {
      refuse(
        name,
        `it needs the git filter ${filter}, which is not set up here`,
        filterHint(filter, top),
      );
    } else if (bytes && filterBySignature(bytes)) {
      refused.set(name, storedFormProblem(joinPath(top, name), filter, top));
    } else if (!bytes && item && filters.isSetUp(filter)) {
      try {
        const content = filters.readContent(name, item);
        const moved = content.length > 0 && added.find((it) => readName(top, it)?.equals(content));
        const hint = `give ${moved} \`filter=${filter}\` in .gitattributes too, or commit it yourself with git`;
        for (const each of moved ? [name, moved] : []) {
          refuse(each, `${name} was moved to ${moved}, out of the git filter ${filter}`, hint);
        }
      } catch (error) {
        // git deletes a file before it asks the filter for the new content.
        const why = `a failed checkout may have deleted it: ${toProblem(error).message}`;
        refuse(
          name,
          why,
          `fix the filter; then \`git checkout\` the file in ${top}, or sync its deletion`,
        );
      }
    }
  }
  return refused;
}
