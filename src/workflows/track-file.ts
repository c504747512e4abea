import type { TrackOptions } from "../layouts/layout.js";
import type { Entry } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import { type Finding, isSecret } from "../model/finding.js";
import type { Change, Skip } from "../model/plan.js";
import { ABSENT, isContent, sameContent } from "../model/snapshot.js";
import { Bounds } from "./bounds.js";
import { type Site, untied } from "./deploy.js";
import type { Intake } from "./intake.js";
import { lookAt } from "./look.js";
import { refusalToSave, saveStep } from "./save-plan.js";

export interface FileRequest extends Pick<TrackOptions, "method" | "profile"> {
  readonly force?: boolean | undefined;
}

/**
 * What `track` does about one file, given the entry that the repo will have for it and the finding
 * that it has now. It throws for a file that cannot be taken as asked.
 */
export async function trackStep(
  intake: Intake,
  entry: Entry,
  finding: Finding | undefined,
  request: FileRequest,
): Promise<Change | Skip | undefined> {
  const { session, wanted } = intake;
  const { target } = entry;
  const old = finding?.entry && wanted.entries.get(target);
  const force = request.force ?? false;
  const awaitsEncryption = finding?.problem?.code === "not-encrypted";
  if (old && finding && isSameEntry(old, entry) && !awaitsEncryption) {
    const relinks = finding.state === "unlinked" && request.method !== undefined;
    if (!relinks) return saveStep(intake, finding, { force, named: true });
  }

  const base = finding?.base;
  const sight = lookAt(session.inspector, target, old?.source ?? entry.source, base);
  if (!isContent(sight.actual)) return undefined;
  if (old && finding)
    checkConversion(
      intake,
      finding,
      old,
      entry,
      force || (awaitsEncryption && sameContent(sight.actual, sight.source)),
    );
  else {
    const skip = checkNewcomer(intake, entry, sight);
    if (skip) return skip;
  }

  const source = entry.source === null ? ABSENT : session.inspector.look(entry.source);
  const isOtherSource = old !== undefined && old.source !== entry.source;
  if (
    (!old || isOtherSource) &&
    source.kind !== "absent" &&
    !force &&
    !sameContent(source, sight.actual)
  ) {
    const message = `${target}: a different file is already at ${entry.source}`;
    throw new DotError("conflict", message, "`--force` replaces it, and `dot undo` brings it back");
  }
  // A link to the old source is nothing to the new one.
  const loose = entry.via && !isOtherSource ? { ...sight, base } : untied({ ...sight, base });
  const site: Site = isOtherSource ? { ...loose, source, tie: "astray" } : loose;
  if (old && isSecret({ entry }) && !isSecret({ entry: old })) {
    session.reporter.note(`commits that hold ${target} in plain text still do: change its secrets`);
  }
  const action = old ? "convert" : "track";
  const fresh = !old || isOtherSource || awaitsEncryption || kindOf(old) !== kindOf(entry);
  const deposit = { entry, site, content: sight.actual, action, fresh };
  if (isDeployedHere(intake, entry, old)) return intake.changeFor(deposit);

  // Another profile's variant is only stored: this host's file and base stay as they are.
  const change = await intake.changeFor({
    ...deposit,
    entry: { ...entry, method: "copy" },
    site: { ...site, onDisk: sight.actual, tie: "none" },
  });
  return {
    path: target,
    action: `track for ${entry.profile}`,
    effects: change.effects,
    records: [],
    secret: change.secret,
  };
}

function kindOf({ origin }: Entry): string {
  return origin.type === "generated" ? origin.by : origin.type;
}

function isSameEntry(a: Entry, b: Entry): boolean {
  const isSamePlace = a.repo === b.repo && a.source === b.source && a.via === b.via;
  return isSamePlace && a.method === b.method && kindOf(a) === kindOf(b);
}

function isDeployedHere(intake: Intake, { repo, profile }: Entry, old: Entry | undefined): boolean {
  if (profile === undefined) return true;
  const { reading } = intake.open(repo);
  const chain = reading.chain ?? [reading.profile];
  const rival = old?.repo === repo ? chain.indexOf(old.profile ?? "") : -1;
  return chain.includes(profile) && chain.indexOf(profile) >= rival;
}

function checkNewcomer(
  { session, wanted }: Intake,
  entry: Entry,
  { onDisk, tie }: Omit<Site, "base">,
): Skip | undefined {
  const path = entry.target;
  const destination = onDisk.kind === "symlink" && session.inspector.destination(path, onDisk.to);
  const repo = destination && tie === "none" && wanted.own.repoAt(destination);
  if (repo) return { path, reason: `it is a link into the repo ${repo.name}`, expected: true };
  new Bounds(session, wanted).check(entry);
  return undefined;
}

function checkConversion(
  intake: Intake,
  finding: Finding,
  old: Entry,
  entry: Entry,
  force: boolean,
): void {
  const { path, problem, actual, source } = finding;
  const refuse = (why: string, hint: string): DotError =>
    new DotError("conversion", `${path}: ${why}`, hint);
  if (problem && !(problem.code === "not-encrypted" && force)) throw DotError.from(problem);
  const refusal = force ? undefined : refusalToSave(finding);
  if (refusal) throw refuse(refusal.reason, refusal.hint ?? "");

  const [from, to] = [intake.open(old.repo).repo, intake.open(entry.repo).repo];
  if (to.position < from.position) {
    throw refuse(
      `the repo ${from.name} has it, and wins over ${to.name}`,
      `run \`dot untrack --delete ${path}\` first, or leave out --repo`,
    );
  }
  const flattens = old.origin.type !== "file" && !problem && !sameContent(actual, source);
  if (
    flattens &&
    (kindOf(old) !== kindOf(entry) || (old.source !== entry.source && !isSecret({ entry })))
  ) {
    const hint = `change its source with \`dot edit ${path}\`, or \`dot untrack\` it and track it anew`;
    throw refuse("it is generated, and its source would give way to its output", hint);
  }
  if (
    old.repo === entry.repo &&
    old.source !== entry.source &&
    isSecret({ entry }) &&
    !isSecret({ entry: old })
  ) {
    throw refuse(
      "all its variants must be encrypted, or none",
      `run \`dot track --encrypt ${path}\` first`,
    );
  }
}
