import type { Entry } from "../../model/entry.js";
import { problemOf } from "../../model/errors.js";
import { becameDirectory, type Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { type Change, joinResults, type Result, type Skip, skipFor } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { editEffects } from "../operate/source-edits.js";
import type { Session } from "../session/session.js";
import { type Selection, survey } from "../survey/survey.js";
import { trackStep } from "./file.js";
import { Intake } from "./intake.js";
import { dropChange, refusalToSave, saveStep } from "./save-plan.js";
import { type TrackItem, track } from "./track.js";

export interface SaveOptions extends Selection {
  readonly force?: boolean | undefined;
  /** Adopt the unknown files in whole directories too. */
  readonly orphans?: boolean | undefined;
  readonly allowSecret?: boolean | undefined;
  /** Encrypt the files that are named, and those that would be refused for a secret. */
  readonly encrypt?: boolean | undefined;
  /** Leaves out the findings that it says no to. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  /** Asked, with no lock held, which of the new and the deleted files the repo should follow. */
  readonly offer?: ((findings: readonly Finding[]) => Promise<readonly Path[]>) | undefined;
}

/** Disk to repo. Each file stands alone: one that is refused stops no other. */
export async function save(session: Session, options: SaveOptions = {}): Promise<Result> {
  const accepted = new Set(await offered(session, options));
  const work = async (): Promise<Result> => {
    const orphans = Boolean(options.orphans) || accepted.size > 0 || Boolean(options.paths?.length);
    const { wanted, paths, findings } = await survey(session, { ...options, orphans });
    const named = new Set(paths);
    const intake = new Intake(session, wanted, options.allowSecret ?? false);
    const directories: TrackItem[] = [];
    for (const finding of options.only ? findings.filter(options.only) : findings) {
      const { path } = finding;
      if (options.force && becameDirectory(finding)) {
        directories.push({ path, listed: true });
        continue;
      }
      try {
        const step = await stepFor(intake, finding, options, named.has(path), accepted.has(path));
        if (step) intake.steps.push(step);
      } catch (error) {
        intake.steps.push(skipFor(path, problemOf(error, path)));
      }
    }
    const saved = await intake.carryOut(false);
    if (directories.length === 0) return saved;
    const { force, allowSecret } = options;
    return joinResults([saved, await track(session, directories, { force, allowSecret })]);
  };
  return session.repos.length === 0 ? work() : session.exclusive(work);
}

async function offered(session: Session, options: SaveOptions): Promise<readonly Path[]> {
  if (!options.offer || session.dryRun) return [];
  const { findings } = await survey(session, { ...options, orphans: !options.orphans });
  const open = findings.filter(
    ({ state, entry }) =>
      state === "orphan" ||
      (state === "missing" && entry?.source && entry.origin.type !== "directory" && !entry.via),
  );
  return open.length === 0 ? [] : options.offer(open);
}

async function stepFor(
  intake: Intake,
  finding: Finding,
  options: SaveOptions,
  named: boolean,
  accepted: boolean,
): Promise<Change | Skip | undefined> {
  const { path, state, entry, repo } = finding;
  const force = options.force ?? false;
  if (state === "missing" && entry && accepted) return dropping(intake, finding, entry);
  if (state === "missing" && named) {
    const hint = `\`dot untrack --delete ${shellPath(path)}\` drops it from the repo; \`dot apply\` brings it back`;
    return { path, reason: "it is gone from the disk", hint };
  }
  // What cannot be judged is drift's to report, unless it was asked for or may hide an edit.
  if (state === "error" && !named && !finding.base) return undefined;
  const isAdopted = state === "orphan" && (options.orphans || accepted || named);
  if (repo === null || (state === "orphan" && !isAdopted)) return undefined;
  const isPlainFile =
    isAdopted || (entry?.origin.type === "file" && finding.actual.kind === "file");
  const mayEncrypt = options.encrypt && isPlainFile;
  if (mayEncrypt && named) return encrypting(intake, finding, repo, force);
  try {
    if (isAdopted) {
      return await trackStep(intake, (await intake.editor(repo)).entryFor(path), undefined, {
        force,
      });
    }
    return (
      (await saveStep(intake, finding, { force, named })) ?? (await refreshing(intake, finding))
    );
  } catch (error) {
    if (!mayEncrypt || problemOf(error).code !== "secret") throw error;
    return encrypting(intake, finding, repo, force);
  }
}

/** What could refuse it is asked first, as the manifest must not call a plain source encrypted. */
async function encrypting(
  intake: Intake,
  finding: Finding,
  repo: string,
  force: boolean,
): Promise<Change | Skip | undefined> {
  const { path, entry } = finding;
  const refusal = force ? undefined : refusalToSave(finding);
  if (refusal) return refusal;
  if (entry?.via) {
    const hint = `run \`dot track --method symlink ${shellPath(entry.via)}\` first, to link each file`;
    return { path, reason: "a file in a linked directory cannot be encrypted", hint };
  }
  const editor = await intake.editor(repo);
  const recipient = await (await import("../../content/age.js")).ownRecipient();
  editor.track(path, { directory: false, encrypt: true, recipient });
  return trackStep(intake, editor.entryFor(path), entry && finding, { force });
}

/** A source can be due for a change although its output is right, as after a change of recipients. */
async function refreshing(
  { session }: Intake,
  { path, entry }: Finding,
): Promise<Change | undefined> {
  const edits = entry?.origin.type === "generated" ? await entry.origin.refresh?.() : undefined;
  const effects = editEffects(session.inspector, edits ?? []);
  return effects.length === 0 ? undefined : { path, action: "re-encrypt", effects, records: [] };
}

async function dropping(intake: Intake, finding: Finding, entry: Entry): Promise<Change> {
  (await intake.editor(entry.repo)).untrack(finding.path, { keep: false });
  return dropChange(finding, entry.source);
}
