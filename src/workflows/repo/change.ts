import type { Change } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";

/** The change to a repo's row in the ledger. Null stands for a repo that is not registered. */
export function repoChange(action: string | null, before: Repo | null, after: Repo | null): Change {
  const { name = "", path = "/" } = after ?? before ?? {};
  return { path, action, effects: [], records: [{ table: "repos", key: name, before, after }] };
}
