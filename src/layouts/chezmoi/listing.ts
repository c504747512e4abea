import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { isDirectory, listNames, readBytes, stat } from "../../system/read.js";
import type { ListedTarget, TargetType, ToolListing } from "../tool-view.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { filesByTarget, methodOf } from "./entries.js";
import { cloneStep } from "./externals/clones.js";
import { type External, listExternals } from "./externals/list.js";
import type { FileType } from "./names.js";
import { contentOrigin, originOf } from "./origins.js";
import { findRemovals } from "./removals.js";
import { stepName } from "./steps.js";
import type { SourceFile, SourceFolder, SourceTree } from "./tree.js";

const TYPES: Readonly<Record<FileType, TargetType>> = {
  file: "files",
  create: "files",
  modify: "files",
  run: "scripts",
  symlink: "symlinks",
  remove: "remove",
};

/** All that chezmoi calls managed: files, links, directories, scripts, and what it would remove. */
export async function listTargets(chezmoi: ChezmoiRepo): Promise<ToolListing> {
  const { tree, root } = chezmoi;
  if (tree.unknown[0]) throw DotError.from(tree.unknown[0].problem);
  const { externals } = await listExternals(chezmoi);

  // Of two that have one target, the later wins.
  const files = [...filesByTarget(chezmoi).values(), ...tree.files.filter(isScript)];
  const all = [
    ...[...findStrays(tree), ...findRemovals(chezmoi)].map((path) => removal(path, root)),
    ...externals.flatMap((it) => listedExternal(chezmoi, it)),
    ...tree.folders.map(listedFolder),
    ...files.map((file) => listedFile(chezmoi, file)),
  ];
  const byTarget = new Map(all.map((it) => [it.target, it]));
  return { targets: [...byTarget.values()], isIgnored: (target) => tree.isIgnored(target) };
}

function isScript({ type }: SourceFile): boolean {
  return type === "run";
}

function removal(target: Path, source: Path): ListedTarget {
  return { target, source, sourceTypes: ["remove"], targetTypes: ["remove"], isImplied: true };
}

/** Each child of an exact directory is to go, unless a source claims it afterwards. */
function findStrays(tree: SourceTree): Path[] {
  return tree.folders
    .filter(({ target, attributes }) => attributes.has("exact") && isDirectory(target))
    .flatMap(({ target }) => listNames(target).map((name) => joinPath(target, name)))
    .filter((path) => !tree.isIgnored(path));
}

/** An external, after the directories above it. */
function listedExternal(chezmoi: ChezmoiRepo, external: External): ListedTarget[] {
  const { destination, root: source } = chezmoi;
  const { type, target } = external;
  const implied = (path: Path, kind: TargetType): ListedTarget => {
    const types = [kind, "externals" as const];
    return { target: path, source, sourceTypes: types, targetTypes: types, isImplied: true };
  };
  const parents = ancestorsOf(target).filter(
    (it) => it !== destination && isWithin(it, destination),
  );
  const own = implied(target, type === "archive" || type === "git-repo" ? "dirs" : "files");
  const clone = type === "git-repo" && {
    isOpaque: true,
    step: cloneStep(chezmoi, external, []).name,
  };
  return [
    ...parents.map((it) => ({ ...implied(it, "dirs"), targetTypes: ["dirs" as const] })),
    { ...own, ...clone },
  ];
}

function listedFolder({ target, source, attributes }: SourceFolder): ListedTarget {
  const isExact = attributes.has("exact");
  return { target, source, sourceTypes: ["dirs"], targetTypes: ["dirs"], isExact };
}

function listedFile(chezmoi: ChezmoiRepo, file: SourceFile): ListedTarget {
  const { type, target, source, attributes } = file;
  const isLinked = methodOf(chezmoi, file) === "symlink";
  const when = (holds: boolean, it: TargetType): TargetType[] => (holds ? [it] : []);
  const always = when(
    isScript(file) && !attributes.has("once") && !attributes.has("onchange"),
    "always",
  );
  const traits = [
    ...when(attributes.has("template"), "templates"),
    ...when(attributes.has("encrypted"), "encrypted"),
  ];
  // chezmoi remembers how a source is stored only for the files that it writes as they are.
  const keepsTraits = type === "file" || type === "create";
  const read = async (): Promise<Buffer> => {
    const bytes = isLinked ? Buffer.from(expand(source)) : await readContent(chezmoi, file);
    return isLinked || type === "symlink" ? Buffer.concat([bytes, Buffer.from("\n")]) : bytes;
  };
  return {
    target,
    source,
    sourceTypes: [TYPES[type], ...always, ...traits],
    targetTypes: [isLinked ? "symlinks" : TYPES[type], ...always, ...(keepsTraits ? traits : [])],
    isWhole: type === "file",
    step: isScript(file) ? stepName(chezmoi, file) : undefined,
    read: type === "remove" ? undefined : read,
  };
}

async function readContent(chezmoi: ChezmoiRepo, file: SourceFile): Promise<Buffer> {
  if (file.type === "create" && stat(file.target)?.isFile()) return readBytes(file.target);
  const origin = originOf(chezmoi, file);
  if (origin.type === "unknown") throw DotError.from(origin.problem);
  return (origin.type === "generated" ? origin : contentOrigin(chezmoi, file)).render();
}
