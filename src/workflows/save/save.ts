import type { Context } from "../../engine/context.js";
import { planSourceEdits } from "../../engine/plan/source-edits.js";
import { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import { awaitsFetch, becameDirectory, type Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { type Change, joinResults, type Result, type Step, skipFor } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import type { TrackItem } from "../track/item.js";
import { planTrack } from "../track/plan.js";
import { recipientToAdd } from "../track/recipient.js";
import { track } from "../track/track.js";
import { planDrop, planSave, protectedSource, refusalToSave } from "./plan.js";

export interface SaveOptions extends Selection {
  readonly force?: boolean | undefined;
  /** As `force`, for the findings that pass this test. */
  readonly overwrites?: ((finding: Finding) => boolean) | undefined;
  /** A file that is gone from the disk is dropped from its repo. */
  readonly dropsMissing?: boolean | undefined;
  /** Also save the orphans in tracked directories. */
  readonly orphans?: boolean | undefined;
  readonly allowSecret?: boolean | undefined;
  /** Encrypt the files that are named, and those that would be refused for a secret. */
  readonly encrypt?: boolean | undefined;
  /** Only the findings that pass this test are saved. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  /** Asks which of the new and the deleted files to save. No lock is held meanwhile. */
  readonly offer?: ((findings: readonly Finding[]) => Promise<readonly Path[]>) | undefined;
}

/** Copies local edits into the repos. A file that is refused stops no other. */
export async function save(context: Context, options: SaveOptions = {}): Promise<Result> {
  const accepted = new Set(await askAboutNewFiles(context, options));
  const work = async (): Promise<Result> => {
    const orphans = Boolean(options.orphans) || accepted.size > 0 || Boolean(options.paths?.length);
    const { wanted, paths, findings } = await readStatus(context, { ...options, orphans });
    const named = new Set(paths);
    const builder = new TrackPlanBuilder(context, wanted, options.allowSecret ?? false);
    const directories: TrackItem[] = [];
    for (const finding of options.only ? findings.filter(options.only) : findings) {
      const { path } = finding;
      try {
        if (options.force && becameDirectory(finding)) {
          const protection = protectedSource(finding.entry);
          if (protection) builder.steps.push(protection);
          else directories.push({ path, listed: true });
          continue;
        }
        const step = await planFinding(
          builder,
          finding,
          options,
          named.has(path),
          accepted.has(path),
        );
        if (step) builder.steps.push(step);
      } catch (error) {
        builder.steps.push(skipFor(path, toProblem(error, path)));
      }
    }
    const saved = await builder.execute(false);
    if (directories.length === 0) return saved;
    const { force, allowSecret } = options;
    return joinResults([saved, await track(context, directories, { force, allowSecret })]);
  };
  return context.repos.length === 0 ? work() : context.exclusive(work);
}

async function askAboutNewFiles(context: Context, options: SaveOptions): Promise<readonly Path[]> {
  if (!options.offer || context.dryRun) return [];
  const { findings } = await readStatus(context, { ...options, orphans: !options.orphans });
  const open = findings.filter(
    ({ state, entry }) =>
      state === "orphan" ||
      (state === "missing" &&
        entry?.source &&
        entry.origin.type !== "directory" &&
        !entry.linkedDirectory),
  );
  return open.length === 0 ? [] : options.offer(open);
}

async function planFinding(
  builder: TrackPlanBuilder,
  finding: Finding,
  options: SaveOptions,
  named: boolean,
  accepted: boolean,
): Promise<Step> {
  const { path, state, entry, repo } = finding;
  const force = Boolean(options.force || options.overwrites?.(finding));
  if (state === "missing" && entry && (accepted || options.dropsMissing)) {
    return protectedSource(entry) ?? planDropMissing(builder, finding, entry);
  }
  if (state === "missing" && named) {
    const hint = `\`dot untrack --delete ${shellPath(path)}\` drops it from the repo; \`dot apply\` brings it back`;
    return { path, reason: "it is gone from the disk", hint };
  }
  // A file in the state `error` is left to `drift`, unless the user named it or it may hide an
  // edit.
  if (state === "error" && !named && !finding.base) return undefined;
  if (awaitsFetch(finding) && state !== "modified" && !named) return undefined;
  const isAdopted = state === "orphan" && (options.orphans || accepted || named);
  if (repo === null || (state === "orphan" && !isAdopted)) return undefined;
  const isPlainFile =
    isAdopted || (entry?.origin.type === "file" && finding.actual.kind === "file");
  const mayEncrypt = options.encrypt && isPlainFile;
  const adopted = isAdopted ? (await builder.editor(repo)).entryFor(path) : undefined;
  const protection = protectedSource(adopted);
  if (protection) return protection;
  if (mayEncrypt && named) return planEncrypt(builder, finding, repo, force);
  try {
    if (adopted) return await planTrack(builder, adopted, undefined, { force });
    return (
      (await planSave(builder, finding, { force, named })) ?? (await planRefresh(builder, finding))
    );
  } catch (error) {
    if (!mayEncrypt || toProblem(error).code !== "secret") throw error;
    return planEncrypt(builder, finding, repo, force);
  }
}

/**
 * Every check comes before the edit of the manifest, which must never call a plain source
 * encrypted.
 */
async function planEncrypt(
  builder: TrackPlanBuilder,
  finding: Finding,
  repo: string,
  force: boolean,
): Promise<Step> {
  const { path, entry } = finding;
  const refusal = force ? undefined : refusalToSave(finding);
  if (refusal) return refusal;
  const protection = finding.state === "ok" ? undefined : protectedSource(entry);
  if (protection) return protection;
  if (entry?.linkedDirectory) {
    const hint = `run \`dot track --method symlink ${shellPath(entry.linkedDirectory)}\` first, to link each file`;
    return { path, reason: "a file in a linked directory cannot be encrypted", hint };
  }
  const editor = await builder.editor(repo);
  const recipient = await recipientToAdd(editor);
  editor.track(path, { directory: false, encrypt: true, recipient });
  return planTrack(builder, editor.entryFor(path), entry && finding, { force });
}

/** A source can be due for a change although its output is right, as after a change of recipients. */
async function planRefresh(
  { context }: TrackPlanBuilder,
  { path, entry }: Finding,
): Promise<Change | undefined> {
  const edits = entry?.origin.type === "generated" ? await entry.origin.refresh?.() : undefined;
  const effects = planSourceEdits(context.inspector, edits ?? []);
  return effects.length === 0 ? undefined : { path, action: "re-encrypt", effects, records: [] };
}

async function planDropMissing(
  builder: TrackPlanBuilder,
  finding: Finding,
  entry: Entry,
): Promise<Change> {
  (await builder.editor(entry.repo)).untrack(finding.path, { keep: false });
  return planDrop(finding, entry.source);
}
