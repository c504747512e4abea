import type { Entry } from "../../model/entry.js";
import { joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import { GitConfig } from "../bare/git-config.js";
import { openWorkTree, readBare } from "../bare/read.js";
import type { LayoutContext, LayoutResult } from "../layout.js";
import { type Alternate, chooseAlternates } from "./alternates.js";
import { readArchive } from "./archive.js";
import { bootstrapSteps } from "./bootstrap.js";
import { alternateEntries } from "./entries.js";
import { installedVersion, readFacts } from "./facts.js";
import { Files } from "./files.js";
import { placesFor } from "./locate.js";
import { withPrivateModes } from "./private-modes.js";
import type { YadmRepo } from "./yadm-repo.js";

/** The hooks of the yadm commands whose work dot does. */
const SKIPPED_HOOK = /^(?:pre|post)_(?:alt|pull|merge|decrypt)$/;

export async function readYadm(repo: Repo, context: LayoutContext): Promise<LayoutResult> {
  const tree = await openWorkTree(repo, context);
  const [files, places] = [new Files(tree), placesFor(repo.path)];
  const manifest = joinPath(places.directory, "config");
  const settings = new GitConfig(await files.textOf(manifest));
  const yadm = { repo, context, files, settings, ...places };

  const archive = await readArchive(yadm);
  const decrypted = archive.entries.filter(({ target }) => !files.isTracked(target));
  const tracked = tree.files.map(({ path }) => path);
  const warnings = [...archive.warnings, ...hookWarnings(yadm, tracked)];
  const paths = [...tracked, ...decrypted.map(({ target }) => target)];
  const { alternates, made } = await readAlternates(yadm, paths, warnings);

  const sources = new Map([
    ...decrypted.map(({ target }) => [target, places.archive] as const),
    ...alternates.map(({ target, source }) => [target, source] as const),
  ]);
  const bare = readBare(repo, tree, sources);
  const steps = bootstrapSteps(yadm, sources);
  return {
    ...bare,
    ...(await withPrivateModes(yadm, [...decrypted, ...made, ...bare.entries], alternates)),
    manifest,
    warnings,
    awaitsSecrets: archive.isLocked,
    steps: () => steps,
    needsTrust: () => [
      ...steps.map(() => `the program ${joinPath(places.directory, "bootstrap")}`),
      ...alternates.flatMap((it) =>
        it.processor === "esh" ? `the esh template ${it.source}` : [],
      ),
      ...(archive.exists ? [`decrypting ${places.archive}`] : []),
    ],
  };
}

async function readAlternates(
  yadm: YadmRepo,
  paths: readonly Path[],
  warnings: string[],
): Promise<{ alternates: Alternate[]; made: Entry[] }> {
  const { repo, context, directory, settings, files } = yadm;
  const candidates = paths.filter((path) => path.includes("##"));
  if (candidates.length === 0) return { alternates: [], made: [] };
  const version = installedVersion();
  const facts = await readFacts(repo, context, version);
  const chosen = chooseAlternates(candidates, {
    facts,
    version,
    workTree: repo.target,
    altDirectory: joinPath(directory, "alt"),
    warn: (message) => warnings.push(message),
  });
  // Without `auto-alt`, only `yadm alt` makes them, so one that is absent is no drift.
  const isAutomatic = settings.flag("yadm.auto-alt", true);
  const alternates = chosen.filter(({ target, source }) => {
    if (files.isTracked(target))
      warnings.push(`${source} is left out, as git tracks ${target} itself`);
    return !files.isTracked(target) && (isAutomatic || lstat(target));
  });
  const given = { ...yadm, facts, version };
  return { alternates, made: alternates.flatMap((it) => alternateEntries(it, given, candidates)) };
}

function hookWarnings({ directory }: YadmRepo, tracked: readonly Path[]): string[] {
  const hooks = joinPath(directory, "hooks");
  const found = tracked.filter(
    (path) => parentOf(path) === hooks && SKIPPED_HOOK.test(nameOf(path)),
  );
  return found.length > 0 ? [`dot does not run yadm's hooks, such as ${found[0]}`] : [];
}
