import { loadBytes } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { shellFor } from "../../engine/shell.js";
import { Classifier } from "../../engine/status/classifier.js";
import { TargetGuard } from "../../engine/status/target-guard.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import type { Shell, ShellOptions, ShellResult } from "../../layouts/layout.js";
import { readBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError, type Problem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { sameContent } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import { physical, type StandIn, withStandIns } from "../../system/home.js";

/** What the repos would ask for after a pull. */
export interface AfterPull {
  readonly findings: ReadonlyMap<Path, Finding>;
  /** The paths at and below which that cannot be told. */
  readonly unknown: readonly { readonly path: Path; readonly problem: Problem }[];
  /** The targets that a repo would let go of. They stay on disk, and are no leftovers. */
  readonly released: ReadonlySet<Path>;
  /** Each command of the repos, in words. */
  readonly commands: readonly string[];
}

/**
 * Looking at what arrives must run nothing that arrives. So the repos as they are now run their
 * commands, and the pulled repos get only those results.
 */
export class RecordedCommands {
  readonly #results = new Map<string, ShellResult>();

  readonly recording = (repo: Repo): Shell => {
    const shell = shellFor(repo);
    return {
      run: (command, options) => {
        const result = shell.run(command, options);
        this.#results.set(keyOf(repo, command, options), result);
        return result;
      },
    };
  };

  readonly replaying = (repo: Repo): Shell => ({
    run: (command, options) => {
      const result = this.#results.get(keyOf(repo, command, options));
      if (result) return result;
      const message = `it needs the command \`${command.split("\n")[0]}\`, which does not run before the pull`;
      throw new DotError("untrusted", message, "`dot git diff HEAD...@{u}` shows the sources");
    },
  });
}

function keyOf({ name }: Repo, command: string, { input }: ShellOptions = {}): string {
  return JSON.stringify([name, command, input?.toString("latin1")]);
}

/** Reads the repos from their pulled copies. `now` is how the targets stand before the pull. */
export function readAfterPull(
  context: Context,
  { copies, trees }: { copies: readonly StandIn[]; trees: ReadonlyMap<string, string> },
  recorded: RecordedCommands,
  now: ReadonlyMap<Path, Finding>,
): Promise<AfterPull> {
  const { ledger, inspector } = context;
  return withStandIns(copies, async () => {
    inspector.forgetLocations();
    const wanted = await Wanted.read(context, { shellFor: recorded.replaying, pulledTrees: trees });
    const classifier = new Classifier(
      context,
      wanted,
      readBases(ledger),
      new TargetGuard(context, wanted),
    );
    const findings = new Map<Path, Finding>();
    for (const finding of await classifier.classifyAll([...wanted.entries.values()])) {
      findings.set(finding.path, await detached(ledger, finding, now.get(finding.path), copies));
    }
    return {
      findings,
      unknown: [
        ...wanted.open.flatMap(({ contents }) => contents.unknown),
        ...wanted.lost.map(({ repo, problem }) => ({ path: repo.target, problem })),
      ],
      released: new Set(
        [...now.keys()].filter((path) => !findings.has(path) && wanted.ignores(path)),
      ),
      commands: commandsOf(wanted),
    };
  });
}

export function commandsOf({ open }: Wanted): string[] {
  return open.flatMap(({ contents }) => contents.needsTrust?.() ?? []);
}

/** The finding with wanted content that does not depend on the copies. */
async function detached(
  ledger: Ledger,
  finding: Finding,
  before: Finding | undefined,
  copies: readonly StandIn[],
): Promise<Finding> {
  const { wanted, entry } = finding;
  if (wanted.kind !== "file") return finding;
  if (before?.wanted.kind === "file" && sameContent(before.wanted, wanted)) {
    return { ...finding, wanted: { ...before.wanted, mode: wanted.mode } };
  }
  let bytes = await loadBytes(ledger, wanted);
  // A template may print where its repo is.
  for (const { copy, directory } of entry?.origin.type === "generated" ? copies : []) {
    if (bytes.includes(copy))
      bytes = Buffer.from(bytes.toString().replaceAll(copy, () => physical(directory)));
  }
  return { ...finding, wanted: fileSnapshot(bytes, wanted.mode) };
}
