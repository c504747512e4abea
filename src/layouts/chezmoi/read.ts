import type { Entry, GeneratedOrigin } from "../../model/entry.js";
import { once } from "../../model/once.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand } from "../../system/home.js";
import { exists } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import { cannotHold } from "../errors.js";
import type { LayoutContext, LayoutResult } from "../layout.js";
import { Notes } from "../notes.js";
import type { ToolView } from "../tool-view.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { type Configured, readConfigured } from "./config.js";
import { readDirectories } from "./directories.js";
import { encryptionOf } from "./encryption.js";
import { entryOf, filesByTarget } from "./entries.js";
import { CHEZMOI_VERSION } from "./facts.js";
import { isIgnoredBy } from "./ignored.js";
import { ROOT_FILE } from "./locate.js";
import { describeTrustedActions } from "./needs-trust.js";
import { findRemovals } from "./removals.js";
import type { SourceDirectory } from "./source-directory.js";
import { isSourcePlace, listSources, targetOfSource } from "./sources.js";
import type { ChezmoiState } from "./state-file.js";
import { listSteps } from "./steps.js";
import { Templates } from "./templates.js";
import { SourceTree } from "./tree.js";
import { listVariables } from "./variables.js";

export async function readChezmoi(repo: Repo, context: LayoutContext): Promise<LayoutResult> {
  const configured = await readConfigured(repo, context);
  const { source, template, generated, questions = [], problem } = configured;
  const common = {
    manifest:
      template ??
      (exists(source.configFile) ? source.configFile : joinPath(source.root, ".chezmoiignore")),
    sources: () => listSources(source),
    questions: () => questions,
    view: () => loadView(configured),
    needsTrust: () => describeTrustedActions(source),
    generatedConfig: generated || problem ? source.configFile : undefined,
  };
  if (problem) return { ...common, entries: [], unknown: [{ path: source.destination, problem }] };

  const [templates, encryption] = [new Templates(source), encryptionOf(source)];
  const tree = await SourceTree.read(source, templates, encryption.suffix);
  const chezmoi: ChezmoiRepo = {
    ...source,
    templates,
    encryption,
    tree,
    notes: new Notes(source),
    state: once(() => readState(source)),
  };
  const files = [...filesByTarget(chezmoi).values()];
  const removed = files.flatMap(({ type, target }) => (type === "remove" ? target : []));
  const directories = readDirectories(chezmoi, [...removed, ...findRemovals(chezmoi)]);
  const steps = listSteps(chezmoi);
  const contents: LayoutResult = {
    ...common,
    ...directories,
    entries: [
      ...configEntry(configured),
      ...files
        .filter(({ type }) => type !== "remove")
        .map((file) => {
          const clash = directories.unknown.find(({ path }) => isWithin(file.target, path));
          return entryOf(chezmoi, clash ? { ...file, problem: clash.problem } : file);
        }),
    ],
    unknown: [...tree.unknown, ...directories.unknown],
    configFiles: [
      ...[joinPath(repo.path, ROOT_FILE), chezmoi.notes.file].filter(exists),
      ...tree.configFiles,
    ],
    keyFiles: encryption.keyFiles,
    warnings: [...tree.warnings, ...versionWarnings(chezmoi)],
    ignores: (target) => isLeftAlone(chezmoi, target),
    ignoreRules: () =>
      tree.ignore.map(({ glob, isException }) => ({
        directory: source.destination,
        rule: isException ? `!${glob}` : glob,
      })),
    targetOfSource: (path) => targetOfSource(chezmoi, path),
    isSourcePlace: (path) => isSourcePlace(chezmoi, path),
    unused: () =>
      listSources(chezmoi).filter((path) => {
        const target = targetOfSource(chezmoi, path);
        return target !== undefined && isLeftAlone(chezmoi, target);
      }),
    lists: [
      { path: chezmoi.notes.file, isSorted: true },
      { path: joinPath(source.root, ".chezmoiignore"), isSorted: false },
    ],
    dataFile: generated ? undefined : source.configFile,
    variables: () => listVariables(templates),
    steps: () => steps,
    view: () => loadView(configured, chezmoi),
    lastWrittenTo: async (target) => (await chezmoi.state()).lastWrittenTo(expand(target)),
    readsTargets: () => templates.hasReadDisk,
    needsTrust: () => [
      ...steps.map(({ name }) => `the step ${name}`),
      ...describeTrustedActions(source),
    ],
    edit: async () => new (await import("./editor.js")).ChezmoiEditor(chezmoi),
  };
  if (tree.externals.length === 0) return contents;
  return (await import("./externals/index.js")).withExternals(chezmoi, contents);
}

async function readState({ stateFile }: SourceDirectory): Promise<ChezmoiState> {
  return (await import("./state-file.js")).readChezmoiState(stateFile);
}

async function loadView(configured: Configured, chezmoi?: ChezmoiRepo): Promise<ToolView> {
  return (await import("./view.js")).openView(configured, chezmoi);
}

function isLeftAlone(chezmoi: ChezmoiRepo, target: Path): boolean {
  return (
    chezmoi.notes.covers("untracked", target) || isIgnoredBy(chezmoi.tree.ignore, chezmoi, target)
  );
}

/** The config that the template gives is written as chezmoi would, so that chezmoi works beside dot. */
function configEntry({ source, generated }: Configured): Entry[] {
  if (!generated) return [];
  const { repo, configFile: target } = source;
  const origin: GeneratedOrigin = {
    type: "generated",
    by: "template",
    render: async () => generated,
    toSourceEdits: () => Promise.reject(cannotHold(repo, "this host's config")),
  };
  return [{ target, repo: repo.name, source: null, origin, method: "copy", mode: 0o600 }];
}

function versionWarnings({ repo, root }: ChezmoiRepo): string[] {
  return [...new Set([repo.path, root])].flatMap((directory) => {
    const file = joinPath(directory, ".chezmoiversion");
    const needed = readConfig(file)?.text.trim().replace(/^v/, "");
    if (!needed || needed.localeCompare(CHEZMOI_VERSION, "en", { numeric: true }) <= 0) return [];
    return `${repo.name}/${relativePath(file, repo.path)} asks for chezmoi ${needed}, and dot reads the repo as ${CHEZMOI_VERSION} does`;
  });
}
