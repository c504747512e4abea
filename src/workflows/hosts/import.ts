import type { Context } from "../../engine/context.js";
import { detectClonedLedger } from "../../engine/hosts/identity.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { decodeStates, MAX_STATE_SIZE, stateTooLarge } from "../../hosts/state-format.js";
import { importState, isNewer } from "../../ledger/hosts.js";
import type { HostState } from "../../model/host-state.js";
import { asPath } from "../../model/paths.js";
import type { ReportedChange, Result, Skip } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { readBytes } from "../../system/read.js";
import { readStdin } from "../../system/stdio.js";
import { commitIn } from "./export.js";

/** Imports exported states; `-` is standard input. If one file is bad, none is imported. */
export async function importHosts(context: Context, files: readonly string[]): Promise<Result> {
  const states: HostState[] = [];
  for (const file of files) {
    const path = file === "-" ? undefined : resolveTypedPath(file);
    const origin = path ?? "standard input";
    const bytes = path ? readBytes(path, MAX_STATE_SIZE) : await readInput(origin);
    states.push(...decodeStates(bytes, origin));
  }
  detectClonedLedger(context);
  return context.exclusive(async () => {
    const changes: ReportedChange[] = [];
    const skipped: Skip[] = [];
    for (const state of states) {
      const repo = localNameOf(context.repos, state);
      const path = asPath(`${state.host.name} (${repo})`);
      if (state.host.id === context.host.id) {
        skipped.push({ path, reason: "it is this host's own state", expected: true });
      } else if (
        context.dryRun
          ? isNewer(context.ledger, repo, state)
          : importState(context.ledger, repo, state, null)
      ) {
        changes.push({ path, action: "import" });
      } else {
        skipped.push({
          path,
          reason: "this state or a newer one is known already",
          expected: true,
        });
      }
    }
    return { operation: null, changes, skipped };
  });
}

/** Each host names its repos as it likes. The one that has the state's commit is the same repo. */
function localNameOf(repos: readonly Repo[], { repo, commit }: HostState): string {
  const same = repos.filter((each) => commit !== null && commitIn(each, commit));
  return same.some(({ name }) => name === repo) ? repo : (same[0]?.name ?? repo);
}

async function readInput(origin: string): Promise<Buffer> {
  const bytes = await readStdin(MAX_STATE_SIZE);
  if (!bytes) throw stateTooLarge(origin);
  return bytes;
}
