import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import type { Change, Skip } from "../../model/plan.js";
import type { Method } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { ABSENT, isContent, sameContent } from "../../model/snapshot.js";
import { type Site, untied } from "../operate/deploy.js";
import { Bounds } from "../survey/bounds.js";
import { lookAt } from "../survey/look.js";
import { awaitsEncryption, checkConversion, kindOf } from "./convert.js";
import type { Intake } from "./intake.js";
import { saveStep } from "./save-plan.js";
import type { Deposit } from "./store.js";

export interface FileRequest {
  readonly method?: Method | undefined;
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
  { method, force = false }: FileRequest,
): Promise<Change | Skip | undefined> {
  const { session, wanted } = intake;
  const { target: path } = entry;
  const old = finding?.entry && wanted.entries.get(path);
  const isPlainStill = finding !== undefined && awaitsEncryption(finding);
  const relinks = finding?.state === "unlinked" && method !== undefined;
  if (old && finding && isSameEntry(old, entry) && !isPlainStill && !relinks) {
    return saveStep(intake, finding, { force, named: true });
  }

  const base = finding?.base;
  const seen = { ...lookAt(session.inspector, path, old?.source ?? entry.source, base), base };
  const { actual: content, onDisk, tie } = seen;
  if (!isContent(content)) return undefined;
  if (old && finding) {
    checkConversion(intake, { from: old, to: entry, finding, site: seen }, force);
    if (isPlainStill || (isEncrypted({ entry }) && !isEncrypted({ entry: old }))) {
      intake.noteOnce(
        `git keeps any plain version of ${path} that was committed; if one was pushed, change its secrets`,
      );
    }
  } else {
    const leadsTo = onDisk.kind === "symlink" && session.inspector.destination(path, onDisk.to);
    const repo = leadsTo && tie === "none" && wanted.own.repoAt(leadsTo);
    if (repo) return { path, reason: `it is a link into the repo ${repo.name}`, expected: true };
    new Bounds(session, wanted).check(entry);
  }

  if (method && method !== entry.method && entry.origin.type === "generated") {
    intake.noteOnce(`${path} is generated, so it is a copy and not a ${method}`);
  }

  const keepsSource = old?.source === entry.source;
  const site = siteFor(intake, entry, old, seen);
  if (
    !keepsSource &&
    !force &&
    site.source.kind !== "absent" &&
    !sameContent(site.source, content)
  ) {
    const message = `${path}: a different file is already at ${entry.source}`;
    throw new DotError("conflict", message, "`--force` replaces it, and `dot undo` brings it back");
  }
  const fresh = !old || !keepsSource || isPlainStill || kindOf(old) !== kindOf(entry);
  const deposit = { entry, site, content, fresh, action: old ? "convert" : "track" };
  return isUsedHere(intake, entry, old) ? intake.changeFor(deposit) : storingOnly(intake, deposit);
}

function isSameEntry(a: Entry, b: Entry): boolean {
  const isSamePlace = a.repo === b.repo && a.source === b.source && a.via === b.via;
  return isSamePlace && a.method === b.method && kindOf(a) === kindOf(b);
}

/** The target as its new entry finds it: a link to the old source is nothing to a new one. */
function siteFor({ session }: Intake, entry: Entry, old: Entry | undefined, seen: Site): Site {
  if (!old || old.source === entry.source) return entry.via ? seen : untied(seen);
  const source = entry.source === null ? ABSENT : session.inspector.look(entry.source);
  return { ...untied(seen), source, tie: "astray" };
}

/** False for a variant of a profile that this host does not have, or that a stronger one hides. */
function isUsedHere(intake: Intake, { repo, profile }: Entry, old: Entry | undefined): boolean {
  if (profile === undefined) return true;
  const { reading } = intake.open(repo);
  const chain = reading.chain ?? [reading.profile];
  const rival = old?.repo === repo ? chain.indexOf(old.profile ?? "") : -1;
  return chain.includes(profile) && chain.indexOf(profile) >= rival;
}

/** Writes the source, and leaves this host's file and base as they are. */
async function storingOnly(intake: Intake, deposit: Deposit): Promise<Change> {
  const { entry, site, content } = deposit;
  const { reading } = intake.open(entry.repo);
  if (!(reading.chain ?? []).includes(entry.profile ?? "")) {
    intake.noteOnce(
      `this host has the profile ${reading.profile}, so it does not use what is stored for ${entry.profile}. \`dot profile ${shellWord(entry.profile ?? "")}\` switches; \`dot apply --force <file>\` brings back this host's own version`,
    );
  }
  const { effects, secret } = await intake.changeFor({
    ...deposit,
    entry: { ...entry, method: "copy" },
    site: { ...site, onDisk: content, tie: "none" },
  });
  return { path: entry.target, action: `track for ${entry.profile}`, effects, records: [], secret };
}
